"""The edits of a range."""

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.timelines import listed, page_timeline, user_timeline
from mwhistory.queries.titles import namespace_number
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Table, View, choice

COLUMNS = """
    saved_at, revision_id, editor_then as editor, editor as editor_today, size, size_change, summary, is_revert,
    is_reverted, is_deleted, page_namespace, page_title, kind, tags
"""
FLAGS = {"reverted": "is_reverted", "reverting": "is_revert", "deleted": "is_deleted", "content": "is_content"}
KINDS = ["people", "bots", "addresses", "system"]


def edits(index: Index, wiki: str, arguments: Arguments) -> View:
    span, table = Range.of(arguments), "edits_by_time"
    conditions = [span.holds("saved_at")]
    for entity, name, timeline in (("user", "editor", user_timeline), ("page", "title", page_timeline)):
        if typed := arguments.get(name, "").strip():
            conditions.append(
                f"{entity}_key in ({listed({each[f'{entity}_key'] for each in timeline(index, wiki, typed)})})"
            )
            table = f"{entity}_revisions"
    if namespace := arguments.get("namespace"):
        conditions.append(f"page_namespace = {namespace_number(index, wiki, namespace)}")
    if tag := arguments.get("tag", "").strip():
        conditions.append(f"list_contains(tags, {literal(tag)})")
    if kind := choice(arguments, "kind", KINDS):
        conditions.append(f"kind = '{kind}'")
    for name, column in FLAGS.items():
        if wanted := choice(arguments, name, ["1", "0"]):
            conditions.append(f"{column} = {wanted == '1'}")
    paging, rows = listing(index, wiki, table, conditions, arguments)
    shown = {"span": span, "paging": paging, "namespace": namespace, "kinds": KINDS}
    return View("edits", f"Edits of {wiki}", wiki, {"edits": rows}, shown)


def listing(index: Index, wiki: str, table: str, conditions: list[str], arguments: Arguments) -> tuple[Paging, Table]:
    conditions = [f"wiki_db = {literal(wiki)}", *conditions]
    rows = f"select {COLUMNS} from (from {table} where {' and '.join(conditions)})"
    rows += " order by saved_at desc, revision_id desc"
    return Paging.of(index, rows, arguments), Table.of_query(index, rows)

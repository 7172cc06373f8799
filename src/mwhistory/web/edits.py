"""The edits of a range."""

import re

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.authors import without_texts
from mwhistory.queries.timelines import listed, page_timeline, user_timeline
from mwhistory.queries.titles import namespace_number
from mwhistory.system.errors import BadInput
from mwhistory.web.figures import FIGURES, HISTORY, Scope, lack_of, rows_sql
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Table, View, choice

COLUMNS = """
    saved_at, revision_id, editor_then as editor, editor as editor_today, size, size_change, summary, is_revert,
    is_reverted, is_deleted, page_namespace, page_title, kind, tags, revert_method
"""
WORDS = ["words_in", "words_removed", "added_text", "removed_text"]
ORDER = "order by saved_at desc, revision_id desc"
FLAGS = {"reverted": "is_reverted", "reverting": "is_revert", "deleted": "is_deleted", "content": "is_content"}
NEEDS = {"reverted": "has_hashes", "reverting": "has_hashes", "deleted": "has_deleted_revisions", "tag": "has_tags"}
KINDS = ["people", "imported", "bots", "addresses", "system"]


def edits(index: Index, wiki: str, arguments: Arguments) -> View:
    span, table = Range.of(arguments), "edits_by_time"
    conditions = [span.holds("saved_at")]
    for entity, name, timeline in (("user", "editor", user_timeline), ("page", "title", page_timeline)):
        if typed := arguments.get(name, "").strip():
            keys = {each[f"{entity}_key"] for each in timeline(index, wiki, typed)}
            conditions.append(f"{entity}_key in ({listed(keys)})")
            table = f"{entity}_revisions"
    if figure := FIGURES.get(
        choice(arguments, "figure", [name for name, each in FIGURES.items() if each.rows == "edits"])
    ):
        table = f"({rows_sql(index, Scope.of(wiki, arguments), figure, span.during, arguments)})"
    if namespace := arguments.get("namespace"):
        conditions.append(f"page_namespace = {namespace_number(index, wiki, namespace)}")
    if tag := arguments.get("tag", "").strip():
        conditions.append(f"list_contains(tags, {literal(tag)})")
    if kind := choice(arguments, "kind", KINDS):
        conditions.append(f"kind = '{kind}'")
    if revision := arguments.get("revision"):
        if not re.fullmatch(r"[0-9]{1,18}", revision):
            raise BadInput("revision must be a whole number.")
        conditions.append(f"revision_id = {revision}")
    for name, column in FLAGS.items():
        if wanted := choice(arguments, name, ["1", "0"]):
            conditions.append(f"{column} = {wanted == '1'}")
    needs = [
        need for name, need in NEEDS.items() if arguments.get(name) and (name, arguments[name]) != ("deleted", "0")
    ]
    paging, rows = listing(index, wiki, table, conditions, arguments, *(figure.needs if figure else ()), *needs)
    shown = {"span": span, "paging": paging, "figure": figure, "net_bytes": None}
    if figure and figure.measure == "size_change":
        total = (
            f"select coalesce(sum(size_change), 0)::bigint as net_bytes from {table} where {' and '.join(conditions)}"
        )
        shown |= index.records(total)[0]
    return View("edits", f"Edits of {wiki}", wiki, {"edits": rows}, shown)


def listing(
    index: Index, wiki: str, table: str, conditions: list[str], arguments: Arguments, *needs: str
) -> tuple[Paging, Table]:
    """Each edit has its changed words, if the wiki has texts."""
    conditions = [Scope.of(wiki, arguments).condition, *conditions]
    rows = f"select {COLUMNS} from (from {table} where {' and '.join(conditions)})"
    paging = Paging.of(index, f"{rows} {ORDER}", arguments)
    words = f"select revision_id, {', '.join(WORDS)} from changed_words where wiki_db = {literal(wiki)}"
    if without_texts(index, wiki):
        words = f"select 0 as revision_id, {', '.join(f'null as {each}' for each in WORDS)} where false"
    ids = listed(filter(None, (each["revision_id"] for each in paging.rows)))
    changed = {each["revision_id"]: each for each in index.records(f"from ({words}) where revision_id in ({ids})")}
    for row in paging.rows:
        row |= changed.get(row["revision_id"], dict.fromkeys(WORDS))
    whole = f"select * from ({rows}) left join ({words}) using (revision_id) {ORDER}"
    return paging, Table.of_query(index, whole, lack_of(index, wiki, *HISTORY, *needs))

"""Everyone who acted in a range."""

import re
from datetime import timedelta

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.moments import group_named, groups_of, may_be_missing
from mwhistory.queries.project_sql import macro
from mwhistory.system.errors import BadInput
from mwhistory.web.edits import KINDS
from mwhistory.web.events import LOGS
from mwhistory.web.figures import FIGURES, HISTORY, Scope, editors_sql, lack_of
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Table, View, choice

COUNTS = ["edits", "reverted_edits", "deleted_edits", "administrative_actions"]
SORTS = [*COUNTS, "first_activity", "last_activity", "user_text", "kind"]
QUIET = timedelta(days=180)
ONLY = {
    "newcomers": "People whose first edit of all is in the range.",
    "left": f"People last active in the range, and at least {QUIET.days} days before the data end.",
    "inactive_admins": f"Today's administrators who did nothing in the range, or in the last {QUIET.days} days.",
}


def people(index: Index, wiki: str, arguments: Arguments) -> View:
    span, only = Range.of(arguments).in_whole_days, choice(arguments, "only", ONLY)
    groups = index.remembering(groups_of, wiki)
    scope = Scope.of(wiki, arguments)
    conditions, needs = [scope.condition, _who(index, wiki, span, only)], list(HISTORY if only == "newcomers" else ())
    if figure := FIGURES.get(choice(arguments, "figure", [name for name, each in FIGURES.items() if each.least])):
        # An editor is counted by the kind of their edits, which is theirs unless a source contradicts itself.
        conditions[0] = f"wiki_db = {literal(wiki)}"
        conditions.append(f"user_key in ({editors_sql(index, scope, figure, span.during, arguments)})")
        needs += figure.needs
    if group := arguments.get("group") and group_named(groups, wiki, arguments["group"]):
        conditions.append(f"list_contains(groups, {literal(group)})")
    if kind := choice(arguments, "kind", KINDS):
        conditions.append(f"kind = '{kind}'")
    if least := arguments.get("min_edits"):
        if not re.fullmatch(r"[0-9]{1,9}", least):
            raise BadInput("min_edits must be a whole number.")
        conditions.append(f"acts.edits >= {least}")
        needs += HISTORY
    source = "persons as acts"
    if any(span):
        totals = macro("person_totals", f"wiki_db = {literal(wiki)} and {span.holds('day')}")
        source = f"persons as ever left join ({totals}) as acts using (wiki_db, user_key)"
    can_tell_deleted = index.can_tell(wiki, "has_deleted_revisions") and index.may_show("deleted edits by author")
    has_log = any(index.can_tell(wiki, f"has_{each}_log") for each in LOGS)
    unknown = {
        "edits": bool(lack_of(index, wiki, *HISTORY)),
        "reverted_edits": bool(lack_of(index, wiki, *HISTORY, "has_hashes")),
        "deleted_edits": not can_tell_deleted,
        "administrative_actions": not has_log,
    }
    counts = ", ".join(
        f"{'null::bigint' if unknown.get(each) else f'coalesce(acts.{each}, 0)'} as {each}" for each in COUNTS
    )
    sort = choice(arguments, "sort", SORTS, "edits")
    order = choice(arguments, "order", ["asc", "desc"], "asc" if sort in ("user_text", "kind") else "desc")
    rows = f"""
        select * from (
            select user_text, if(user_key > 0, user_key, null) as user_id, kind, groups, {counts},
                acts.first_activity, acts.last_activity
            from {source} where {" and ".join(conditions)}
        )
        order by {sort} {order} nulls last, user_text
    """
    caveat = lack_of(index, wiki, *needs)
    if group or only == "inactive_admins":
        sql = "select user_text from account_kinds where wiki_db = $wiki and groups is null and kind <> 'system'"
        caveat = caveat or may_be_missing([each["user_text"] for each in index.records(sql, wiki=wiki)])
    if only in ("left", "inactive_admins") and not caveat and (unknown["edits"] or not has_log):
        caveat = "Some of these may have been active: the source lacks the log, or part of the history."
    shown = {
        "span": span,
        "paging": Paging.of(index, rows, arguments),
        "only": ONLY,
        "figure": figure,
        "sort": sort,
        "order": order,
    }
    return View("people", f"People of {wiki}", wiki, {"people": Table.of_query(index, rows, caveat)}, shown)


def _who(index: Index, wiki: str, span: Range, only: str) -> str:
    ever, quiet_since = "ever" if any(span) else "acts", f"timestamp '{index.data_end(wiki) - QUIET}'"
    is_idle = "acts.last_activity is null" + ("" if any(span) else f" or acts.last_activity < {quiet_since}")
    newcomers = f"select user_key from first_edits where wiki_db = {literal(wiki)} and {span.holds('first_edit_at')}"
    is_last = f"acts.last_activity = {ever}.last_activity and acts.last_activity < {quiet_since}"
    return {
        "": "acts.last_activity is not null",
        "newcomers": f"user_key in ({newcomers})",
        "left": f"{macro('is_a_person', 'kind')} and {is_last}",
        "inactive_admins": f"list_contains(groups, 'sysop') and ({is_idle})",
    }[only]

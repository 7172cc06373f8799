"""Everyone who acted in a range."""

import re
from datetime import timedelta

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.moments import group_named, groups_of
from mwhistory.queries.project_sql import macro
from mwhistory.system.errors import BadInput
from mwhistory.web.edits import KINDS
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Table, View, choice

COUNTS = ["edits", "reverted_edits", "deleted_edits", "administrative_actions"]
SORTS = [*COUNTS, "first_activity", "last_activity", "user_text", "kind"]
QUIET = timedelta(days=180)
ONLY = {
    "newcomers": "People whose first activity of all is in the range.",
    "left": f"People last active in the range, and at least {QUIET.days} days before the source ends.",
    "inactive_admins": f"Today's administrators who did nothing in the range, or in the last {QUIET.days} days.",
}


def people(index: Index, wiki: str, arguments: Arguments) -> View:
    span, only = Range.of(arguments).in_whole_days, choice(arguments, "only", ONLY)
    groups = index.remembering(groups_of, wiki)
    conditions = [f"wiki_db = {literal(wiki)}", _who(index, wiki, span, only)]
    if group := arguments.get("group") and group_named(groups, wiki, arguments["group"]):
        conditions.append(f"list_contains(groups, {literal(group)})")
    if kind := choice(arguments, "kind", KINDS):
        conditions.append(f"kind = '{kind}'")
    if least := arguments.get("min_edits"):
        if not re.fullmatch(r"[0-9]{1,9}", least):
            raise BadInput("min_edits must be a whole number.")
        conditions.append(f"acts.edits >= {least}")
    source = "persons as acts"
    if any(span):
        totals = macro("person_totals", f"{conditions[0]} and {span.holds('day')}")
        source = f"persons as ever left join ({totals}) as acts using (wiki_db, user_key)"
    can_tell_deleted = index.can_tell(wiki, "has_deleted_revisions") and index.may_show("deleted edits by author")
    can_tell_actions = any(index.can_tell(wiki, f"has_{each}_log") for each in ("delete", "block", "rights"))
    unknown = {"deleted_edits": not can_tell_deleted, "administrative_actions": not can_tell_actions}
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
    shown = {"span": span, "paging": Paging.of(index, rows, arguments), "only": ONLY, "kinds": KINDS, "groups": groups}
    shown |= {"group": group, "sort": sort, "order": order}
    return View("people", f"People of {wiki}", wiki, {"people": Table.of_query(index, rows)}, shown)


def _who(index: Index, wiki: str, span: Range, only: str) -> str:
    ever, quiet_since = "ever" if any(span) else "acts", f"timestamp '{index.known_until(wiki) - QUIET}'"
    is_idle = "acts.last_activity is null" + ("" if any(span) else f" or acts.last_activity < {quiet_since}")
    return {
        "": "acts.last_activity is not null",
        "newcomers": f"kind = 'people' and acts.first_activity = {ever}.first_activity",
        "left": f"kind = 'people' and acts.last_activity = {ever}.last_activity and acts.last_activity < {quiet_since}",
        "inactive_admins": f"list_contains(groups, 'sysop') and ({is_idle})",
    }[only]

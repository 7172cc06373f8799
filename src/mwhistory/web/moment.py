"""The pages or the accounts of one moment, and what changed since another."""

from datetime import date, datetime

from mwhistory.mediawiki.times import parse_time
from mwhistory.queries.authors import OF_CATEGORIES, members_at
from mwhistory.queries.moments import Selection, after_the_data, group_named, groups_of
from mwhistory.queries.published import Record
from mwhistory.queries.titles import namespace_number, prefixed
from mwhistory.system.errors import BadInput
from mwhistory.web.activity import without
from mwhistory.web.edits import edits
from mwhistory.web.figures import Scope
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import ONE_SECOND
from mwhistory.web.views import Arguments, Links, Table, View

CHANGES = {"new": "came", "gone": "went", "changed": "changed"}


def moment(index: Index, wiki: str, typed: str, arguments: Arguments) -> View:
    time, namespace, group = parse_time(typed), arguments.get("namespace"), arguments.get("group")
    is_of_users = bool(arguments.get("users") or group)
    namespaces = (namespace_number(index, wiki, namespace),) if namespace else ()
    groups = index.remembering(groups_of, wiki) if is_of_users else []
    group = group and group_named(groups, wiki, group)
    chosen = Selection(
        index,
        wiki,
        is_of_users,
        namespaces,
        (group,) if group else (),
        arguments.get("q", "").strip(),
        Scope.of(wiki, arguments).has_bots,
    )
    category = "" if is_of_users else arguments.get("category", "").strip()
    since = parse_time(arguments["since"]) if arguments.get("since") else None
    if since and category:
        raise BadInput("Choose either a category, or a time to compare with.")
    states = (
        members_at(chosen, time, category) if category else (chosen.members_at if group else chosen.states_at)(time)
    )
    states = f"select * from ({states}) order by {chosen.order}"
    caveats = [after_the_data(index, wiki, time), chosen.unknown_groups(time)]
    tables = {
        "states": Table(
            lambda: (without(each, ["page_key"]) for each in index.stream(states)),
            lambda: [each for each in index.columns(states) if each != "page_key"],
            " ".join(filter(None, caveats)) or None,
        )
    }
    counts = {}
    if since:
        kind = "case when before is null then 'new' when after is null then 'gone' else 'changed' end"
        changes = f"select *, {kind} as change from ({chosen.changes(since, time)})"
        counts = {
            each["change"]: each["n"]
            for each in index.records(f"select change, count(*) as n from ({changes}) group by all")
        }
        changes += " order by change, coalesce(after, before), key"
        paging = Paging.of(index, changes, arguments)
        paging.rows[:] = [_change(index, wiki, each) for each in paging.rows]
        tables = {
            "changes": Table(
                lambda: (_change(index, wiki, each) for each in index.stream(changes)),
                "change id name before after".split,
            ),
            **tables,
        }
    else:
        paging = Paging.of(index, states, arguments)
    first, last = (date.fromisoformat(each[:10]).toordinal() for each in index.life(wiki))
    shown = {
        "time": time,
        "since": since,
        "is_of_users": is_of_users,
        "paging": paging,
        "counts": counts,
        "changes": CHANGES,
        "days": [each - date(1970, 1, 1).toordinal() for each in (first, time.toordinal(), last + 1)],
        "category": category,
        "of_categories": OF_CATEGORIES,
        "group": group,
        "edits": since and _edits_between(index, wiki, sorted([since, time]), namespace),
    }
    return View("moment", f"{wiki} on {time.date()}", wiki, tables, shown)


def _edits_between(index: Index, wiki: str, times: list[datetime], namespace: str | None) -> Record:
    """The earlier moment already has the edits of its own second."""
    first = min(times[0] + ONE_SECOND, times[1])
    asked = {"from": first.isoformat(), "to": times[1].isoformat(), "namespace": namespace or ""}
    count = edits(index, wiki, asked).shown["paging"].total
    return {"count": count, "address": Links(index, wiki, {}).list_of("edits", **asked)}


def _change(index: Index, wiki: str, row: Record) -> Record:
    def name(state: Record) -> str:
        return prefixed(index, wiki, state.get("namespace"), state["name"])

    def words(state: Record | None) -> str | None:
        if not state:
            return None
        more = [*(state.get("groups") or ()), *(["blocked"] if state.get("is_blocked") else [])]
        return name(state) + (f" ({', '.join(more)})" if more else "")

    return {
        "change": row["change"],
        "id": row["key"] if row["key"] > 0 else None,
        "name": name(row["after"] or row["before"]),
        "before": words(row["before"]),
        "after": words(row["after"]),
    }

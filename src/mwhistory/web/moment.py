"""The pages or the accounts of one moment, and what changed since another."""

from datetime import date

from mwhistory.mediawiki.times import parse_time
from mwhistory.publish.reader import Record
from mwhistory.queries.moments import Selection
from mwhistory.queries.titles import namespace_number, prefixed
from mwhistory.web.activity import without
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.views import Arguments, Tables, View

CHANGES = {"new": "came", "gone": "went", "changed": "changed"}


def moment(index: Index, wiki: str, typed: str, arguments: Arguments) -> View:
    time, namespace, group = parse_time(typed), arguments.get("namespace"), arguments.get("group")
    is_of_users = bool(arguments.get("users") or group)
    namespaces = (namespace_number(index.published, wiki, namespace),) if namespace else ()
    chosen = Selection(index, wiki, is_of_users, namespaces, (group,) if group else (), arguments.get("q", "").strip())
    since = parse_time(arguments["since"]) if arguments.get("since") else None
    states = f"{chosen.states_at(time)} order by {chosen.order}"
    tables: Tables = {"states": lambda: (without(each, ["page_key"]) for each in index.stream(states))}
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
        tables = {"changes": lambda: (_change(index, wiki, each) for each in index.stream(changes)), **tables}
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
        "namespaces": [each for each in index.published.namespaces(wiki) if each.namespace >= 0],
        "namespace": namespaces[0] if namespaces else None,
        "groups": index.remembering(_groups, wiki) if is_of_users else [],
    }
    return View("moment", f"{wiki} on {time.date()}", wiki, tables, shown)


def _groups(index: Index, wiki: str) -> list[str]:
    sql = "select distinct unnest(user_groups_historical) as name from user_states where wiki_db = $wiki order by name"
    return [each["name"] for each in index.records(sql, wiki=wiki)]


def _change(index: Index, wiki: str, row: Record) -> Record:
    def name(state: Record) -> str:
        return prefixed(index.published, wiki, state.get("namespace"), state["name"])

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

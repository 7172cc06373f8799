"""Every account that had a name, or an address."""

from collections.abc import Callable
from itertools import groupby

from mwhistory.queries.published import Record
from mwhistory.queries.tables import reason_of
from mwhistory.queries.timelines import user_timeline
from mwhistory.queries.titles import account_name, prefixed
from mwhistory.web.activity import Activity, without
from mwhistory.web.axes import Span
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments, Table, View

EVENTS = {"create": "created", "rename": "renamed", "altergroups": "groups changed", "alterblocks": "block changed"}
EXPIRIES = {"unblock": "block ran out", "group-expiry": "group ran out"}
TOP = 10


def user(index: Index, wiki: str, typed: str, arguments: Arguments) -> View:
    states = user_timeline(index, wiki, typed)
    activity = Activity(index, wiki, "user", typed, states)
    lives = []
    for key, life in activity.lives.items():
        events = [
            each | {"what": EXPIRIES.get(each["inferred_from"]) or EVENTS[kind], "reason": reason_of(each)}
            for each in life
            if (kind := each["caused_by_event_type"])
        ]
        lives.append({"account": life[0], "events": events, "lanes": _lanes(events), **activity.totals(key)})
    paging, edits = activity.listing(arguments)
    tables = {
        "states": Table.of([without(each, ["user_key"]) for each in states]),
        "activity": activity.table("size"),
        "edits": edits,
    }
    pages = None
    if index.may_show("top pages of a person"):
        found = activity.ask(
            "page_namespace, page_title, count(*) as edits, bool_and(is_deleted) as is_deleted",
            "and page_title is not null group by page_key, page_namespace, page_title "
            f"order by edits desc, page_title, page_key limit {TOP}",
        )
        pages = [
            {"title": prefixed(index, wiki, each.pop("page_namespace"), each.pop("page_title"))} | each
            for each in found
        ]
        tables["top_pages"] = Table.of(pages, "title edits is_deleted")
    shown = {"lives": lives, "activity": activity, "pages": pages, "paging": paging}
    return View("user", account_name(index, wiki, typed), wiki, tables, shown)


def _lanes(states: list[Record]) -> dict[str, list[Span]]:
    def spans(text_of: Callable[[Record], str], look: str) -> list[Span]:
        runs = [(text, list(run)) for text, run in groupby(states, text_of)]
        return [
            Span(run[0]["start_timestamp"], run[-1]["end_timestamp"], text, look, run[0]["inferred_from"])
            for text, run in runs
            if text
        ]

    def membership(group: str) -> list[Span]:
        return spans(lambda each: group if group in (each["user_groups_historical"] or ()) else "", "c2")

    groups = sorted({group for each in states for group in each["user_groups_historical"] or ()})
    lanes = {
        "Name": spans(lambda each: each["user_text_historical"] or "(unknown)", "c0"),
        **{f"Group {group}": membership(group) for group in groups},
        "Blocks": spans(lambda each: "blocked" if each["user_blocks_historical"] else "", "c1"),
    }
    return {name: each for name, each in lanes.items() if each}

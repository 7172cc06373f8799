"""Timelines, moments and the home's status as tables for a terminal."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

from mwhistory.home import Home
from mwhistory.look.formats import print_table, printable
from mwhistory.look.timelines import title_then, title_today
from mwhistory.publish.reader import Published, Record


def print_pages(published: Published, states: list[Record]) -> None:
    def heading(state: Record) -> str:
        fate = "deleted as" if state["page_is_deleted"] else "today"
        return f"Page {state['page_id'] or '(id unknown)'}, {fate} {title_today(published, state)}"

    _timelines(
        states, ["page_id", "page_artificial_id"], heading, ["title"], lambda each: [title_then(published, each)]
    )


def print_accounts(states: list[Record]) -> None:
    def heading(state: Record) -> str:
        return f"Account {state['user_id']}, today {state['user_text']}"

    _timelines(states, ["user_id"], heading, ["name", "groups", "blocked"], _account_cells)


def print_pages_at(published: Published, states: list[Record]) -> None:
    rows = [
        [
            each["page_id"],
            title_then(published, each),
            "(deleted)" if each["page_is_deleted"] else title_today(published, each),
        ]
        for each in states
    ]
    print_table(["id", "title", "today"], rows)


def print_accounts_at(states: list[Record]) -> None:
    print_table(["id", "name", "groups", "blocked"], [[each["user_id"], *_account_cells(each)] for each in states])


def print_statuses(home: Home, statuses: list[Record]) -> None:
    if not statuses:
        return print("Nothing is loaded. Run `mwhistory run DUMP`, or `mwhistory demo` for the sample.")
    print(f"{'The sample, in' if home.is_sample else 'In'} {home.root}:")
    rows = []
    for each in statuses:
        wikis = ", ".join(each["wiki_db"]) if len(each["wiki_db"]) <= 4 else f"{len(each['wiki_db'])} wikis"
        rows += [
            [each["snapshot"], each["status"], wikis, each["why"][0]],
            *(["", "", "", line] for line in each["why"][1:]),
        ]
    print_table(["snapshot", "status", "wikis", "why"], rows)
    for each in statuses:
        for warning in each["warnings"]:
            print(printable(f"warning: {each['snapshot']}, {warning}"))


def _timelines(
    states: list[Record],
    key: list[str],
    heading: Callable[[Record], str],
    header: list[str],
    cells: Callable[[Record], list[Any]],
) -> None:
    for number, (_, group) in enumerate(groupby(states, lambda state: [state[name] for name in key])):
        life = list(group)
        print("\n" * bool(number) + printable(heading(life[0])))
        rows = [
            [
                (each["start_timestamp"] or "unknown")[:19],
                each["caused_by_event_type"],
                *cells(each),
                each["caused_by_user_text"],
                each["inferred_from"],
            ]
            for each in life
        ]
        print_table(["from (UTC)", "event", *header, "by", "inferred from"], rows)


def _account_cells(state: Record) -> list[Any]:
    return [
        state["user_text_historical"] or "(unknown)",
        state["user_groups_historical"],
        state["user_blocks_historical"],
    ]

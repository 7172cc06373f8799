"""Timelines and moments as tables for a terminal."""

from collections.abc import Callable, Iterable
from itertools import groupby
from operator import itemgetter
from typing import Any

from mwhistory.publish.reader import Published, Record
from mwhistory.queries.formats import print_table
from mwhistory.queries.titles import title_then, title_today
from mwhistory.system.words import counted, printable


def print_pages(published: Published, states: list[Record]) -> None:
    def heading(state: Record) -> str:
        fate = "deleted as" if state["page_is_deleted"] else "today"
        return f"Page {state['page_id'] or '(id unknown)'}, {fate} {title_today(published, state)}"

    _timelines(states, "page_key", heading, ["title"], lambda each: [title_then(published, each)])


def print_accounts(states: list[Record]) -> None:
    def heading(state: Record) -> str:
        if state["user_id"] is None:
            return f"{state['user_text']}, without an account"
        return f"Account {state['user_id']}, today {state['user_text']}"

    _timelines(states, "user_key", heading, ["name", "groups", "blocked"], _account_cells)


def print_pages_at(published: Published, states: Iterable[Record]) -> None:
    rows = (
        [
            each["page_id"],
            title_then(published, each),
            "(deleted)" if each["page_is_deleted"] else title_today(published, each),
            _doubt(each),
        ]
        for each in states
    )
    print_table(["id", "title", "today", ""], rows)


def print_accounts_at(states: Iterable[Record]) -> None:
    rows = ([each["user_id"], *_account_cells(each), _doubt(each)] for each in states)
    print_table(["id", "name", "groups", "blocked", ""], rows)


def edits_line(state: Record) -> str:
    live, deleted = state["edit_count"], state["deleted_edit_count"]
    if not live + deleted:
        return "No edits"
    counts = counted(live, "edit") + (f" and {deleted:,} deleted, {live + deleted:,} in all" if deleted else "")
    return f"{counts}; first {state['first_edit_timestamp'][:19]}, last {state['last_edit_timestamp'][:19]}"


def _timelines(
    states: list[Record],
    key: str,
    heading: Callable[[Record], str],
    header: list[str],
    cells: Callable[[Record], list[Any]],
) -> None:
    for number, (_, group) in enumerate(groupby(states, itemgetter(key))):
        life = list(group)
        print(("\n" if number else "") + printable(heading(life[0])))
        print(edits_line(life[0]))
        rows = [
            [
                (each["start_timestamp"] or "unknown")[:19],
                each["caused_by_event_type"],
                *cells(each),
                each["caused_by_user_text_historical"],
                each["inferred_from"],
                reason_of(each),
            ]
            for each in life
            if each["caused_by_event_type"]
        ]
        if rows:
            print_table(["from (UTC)", "event", *header, "by", "inferred from", "reason"], rows)


def reason_of(state: Record) -> str | None:
    """An inferred state only borrows its log entry, whose comment is about something else."""
    return None if state["inferred_from"] else state["source_log_comment"]


def _doubt(state: Record) -> str:
    return "(start unknown)" if state["is_start_unknown"] else ""


def _account_cells(state: Record) -> list[Any]:
    return [
        state["user_text_historical"] or "(unknown)",
        state["user_groups_historical"],
        state["user_blocks_historical"],
    ]

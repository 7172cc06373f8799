"""Timelines and moments as tables for a terminal."""

from collections.abc import Callable, Iterable
from itertools import groupby
from operator import itemgetter
from typing import Any

from mwhistory.queries.formats import print_table
from mwhistory.queries.published import Published, Record
from mwhistory.queries.spans import Spans, level_name, target_name
from mwhistory.queries.titles import title_then, title_today
from mwhistory.system.words import counted, printable


def print_pages(published: Published, spans: Spans, states: list[Record]) -> None:
    def heading(state: Record) -> str:
        fate = "deleted as" if state["page_is_deleted"] else "today"
        return f"Page {state['page_id'] or '(id unknown)'}, {fate} {title_today(published, state)}"

    for number, (key, life) in enumerate(groupby(states, itemgetter("page_key"))):
        _print_life(number, list(life), heading, ["title"], lambda each: [title_then(published, each)])
        _print_spans(published, spans.of_page(key))
    for title, of_title in groupby(spans.of_page(None).protections, lambda each: title_today(published, each)):
        print(printable(f"\nThe title {title}"))
        _print_spans(published, Spans([], list(of_title)))


def print_accounts(states: list[Record]) -> None:
    def heading(state: Record) -> str:
        if state["user_id"] is None:
            return f"{state['user_text']}, without an account"
        return f"Account {state['user_id']}, today {state['user_text']}"

    for number, (_, life) in enumerate(groupby(states, itemgetter("user_key"))):
        _print_life(number, list(life), heading, ["name", "groups", "blocked"], _account_cells)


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


def print_redirects_at(published: Published, spans: Iterable[Record]) -> None:
    rows = (
        [each["page_id"], title_then(published, each), target_name(published, each), each["inferred_from"]]
        for each in spans
    )
    print_table(["id", "title", "target", "inferred from"], rows)


def print_protections_at(published: Published, spans: Iterable[Record]) -> None:
    rows = (
        [each["page_id"], title_then(published, each), each["action"], level_name(each), *_bounds(each)]
        for each in spans
    )
    print_table(["id", "title", "action", "level", "from", "until", "ended by"], rows)


def print_steps(published: Published, steps: Iterable[Record]) -> None:
    rows = (
        [
            each["page_id"],
            title_then(published, each),
            each["outcome"],
            None if each["target_title"] is None else target_name(published, each),
        ]
        for each in steps
    )
    print_table(["id", "title", "was", "target"], rows)


def print_accounts_at(states: Iterable[Record]) -> None:
    rows = ([each["user_id"], *_account_cells(each), _doubt(each)] for each in states)
    print_table(["id", "name", "groups", "blocked", ""], rows)


def edits_line(state: Record) -> str:
    live, deleted = state["edit_count"], state["deleted_edit_count"]
    if not live + deleted:
        return "No edits"
    counts = counted(live, "edit") + (f" and {deleted:,} deleted, {live + deleted:,} in all" if deleted else "")
    return f"{counts}; first {state['first_edit_timestamp'][:19]}, last {state['last_edit_timestamp'][:19]}"


def _print_life(
    number: int,
    life: list[Record],
    heading: Callable[[Record], str],
    header: list[str],
    cells: Callable[[Record], list[Any]],
) -> None:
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


def _print_spans(published: Published, spans: Spans) -> None:
    if spans.redirects:
        rows = ([*_bounds(each), target_name(published, each), each["inferred_from"]] for each in spans.redirects)
        print_table(["redirect from", "until", "ended by", "target", "inferred from"], rows)
    if spans.protections:
        rest = itemgetter("caused_by_user_text_historical", "inferred_from", "source_log_comment")
        rows = ([*_bounds(each), each["action"], level_name(each), *rest(each)] for each in spans.protections)
        print_table(["protected from", "until", "ended by", "action", "level", "by", "inferred from", "reason"], rows)


def _bounds(span: Record) -> list[str | None]:
    return [(span["start_timestamp"] or "unknown")[:19], (span["end_timestamp"] or "")[:19], span["ended_by"]]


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

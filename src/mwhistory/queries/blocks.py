"""The blocks and the groups of an account or an address, as its log entries tell them."""

from typing import Any, NamedTuple

from mwhistory.mediawiki.logs.events import Entry, Event, Params, Unusable
from mwhistory.mediawiki.logs.user_entries import READERS
from mwhistory.mediawiki.times import from_digits, to_digits
from mwhistory.queries.published import Published, Record
from mwhistory.queries.titles import namespace_name

ACTIONS = {"block": "blocked", "reblock": "block changed", "unblock": "unblocked"}
NEVER = "indefinite"


class Block(NamedTuple):
    log_id: int
    happened_at: str
    action: str
    # As the administrator typed it, and as a time or `indefinite`. None if unknown, or if it is an unblock.
    length: str | None
    until: str | None
    # What a partial block keeps from editing.
    only: list[str]
    performer: str | None
    reason: str | None


def entries_about(published: Published, wiki: str, names: list[str]) -> list[Record]:
    return published.records(
        "from account_entries where wiki_db = $wiki and list_contains($titles, log_title) and happened_at is not null "
        "order by happened_at, log_id",
        wiki=wiki, titles=[each.replace(" ", "_") for each in names] or [""],
    )  # fmt: skip


def block_of(published: Published, entry: Record) -> Block:
    event, params = _read(entry)
    until = None if not event or event.kind != "block" or event.is_end_unknown else _time(event.until)
    limits = params.get("7::restrictions") or params.get("restrictions")
    limits = limits if isinstance(limits, dict) else {}
    only = [str(each.get("page_title") if isinstance(each, dict) else each) for each in _items(limits.get("pages"))]
    only += [
        f"the namespace {namespace_name(published, entry['wiki_db'], int(each)) or '(main)'}"
        for each in _items(limits.get("namespaces"))
        if str(each).isdecimal()
    ]
    only += [f"the action {each}" for each in _items(limits.get("actions"))]
    length = params.string("5::duration", 0) if until and until != NEVER else None
    action = ACTIONS.get(entry["log_action"], "block changed")
    return Block(
        entry["log_id"],
        str(entry["happened_at"]),
        action,
        length,
        until,
        only,
        entry["user_text"],
        entry["log_comment"],
    )


def group_expiries(entries: list[Record]) -> dict[str, str]:
    """For each group that the last change left, when it runs out, if that entry says so."""
    event = next((_read(each)[0] for each in reversed(entries) if each["log_type"] == "rights"), None)
    return dict(zip(event.new_groups or (), map(_time, event.group_expiries or ()), strict=False)) if event else {}


def _read(entry: Record) -> tuple[Event | None, Params]:
    event, time = Event("user"), from_digits(f"{entry['happened_at']:%Y%m%d%H%M%S}")
    try:
        params = Params((entry["log_params"] or "").encode())
        READERS[entry["log_type"]](
            event, Entry(entry["log_type"], entry["log_action"], time, 2, entry["log_title"]), params
        )
    except (Unusable, ValueError):
        return None, Params(b"")
    return (None if entry["log_params"] is None else event), params


def _items(value: Any) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else []


def _time(seconds: int | None) -> str:
    return NEVER if seconds is None else expiry_of(to_digits(seconds)) or NEVER


def expiry_of(digits: str | None) -> str | None:
    """A dataset's expiry as a time."""
    if digits and len(digits) == 14 and digits.isdecimal():
        return f"{digits[:4]}-{digits[4:6]}-{digits[6:8]} {digits[8:10]}:{digits[10:12]}:{digits[12:]}"
    return NEVER if digits == NEVER else None

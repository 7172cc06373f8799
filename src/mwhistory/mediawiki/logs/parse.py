"""Turns any relevant log entry into an event, or into the reason why it gives none."""

from functools import lru_cache

from mwhistory.mediawiki.logs.events import Entry, Event, Params, Unusable
from mwhistory.mediawiki.logs.page_entries import read_page_entry
from mwhistory.mediawiki.logs.protections import read_protection
from mwhistory.mediawiki.logs.user_entries import READERS, USER_PAGE_MOVE, read_user_entry, read_user_page_move
from mwhistory.mediawiki.namespaces import Prefixes

OF_ACCOUNTS = {*READERS, USER_PAGE_MOVE}


def parse_entry(entry: Entry, prefixes: Prefixes) -> Event:
    event = Event("user" if entry.log_type in OF_ACCOUNTS else "page", None, entry.namespace, entry.title)
    try:
        if entry.is_target_hidden:
            raise Unusable("hidden", "the entry's action and target are hidden")
        if entry.time is None:
            raise Unusable("unparsable", "no valid timestamp")
        params, event.params = _read_params(entry.params or b"")
        if entry.params is None:
            event.params = []
        if entry.log_type == USER_PAGE_MOVE:
            read_user_page_move(event, entry, params, prefixes)
        elif event.entity == "user":
            read_user_entry(event, entry, params)
        elif entry.log_type == "protect":
            read_protection(event, entry, params, prefixes)
        else:
            read_page_entry(event, entry, params, prefixes)
    except Unusable as unusable:
        event.reason, event.detail = unusable.args
    except ValueError as error:
        event.reason, event.detail = "unparsable", str(error)
        event.params = event.params or [("unparsed", (entry.params or b"").decode(errors="replace"))]
    return event


@lru_cache(maxsize=2_000)
def _read_params(data: bytes) -> tuple[Params, list[tuple[str, str]]]:
    """Blocks, restores and changes of groups repeat the same few."""
    params = Params(data)
    return params, params.as_map()

"""What the page walk and the user walk share: who acted, and why an entry was left out."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, Protocol, TypeVar

# A log entry and the rows that it describes are written in one request, but not always in one second.
SAME_REQUEST_SECONDS = 10


class Performer(NamedTuple):
    user_id: int | None = None
    user_text: str | None = None


NOBODY = Performer()


class Unlinked(NamedTuple):
    log_id: int
    reason: str


class CannotLink(Exception):
    """The event contradicts what is known. Its argument is a reason from the errors dataset."""


class Logged(Protocol):
    time: int
    log_id: int | None
    fingerprint: int | None

    def subjects(self) -> Iterable[Hashable]: ...


LoggedT = TypeVar("LoggedT", bound=Logged)


def in_order_once(events: Iterable[LoggedT]) -> tuple[list[LoggedT], list[Unlinked]]:
    """Oldest first. An entry that repeats the last one about its title or name, in every field, counts once."""
    kept: list[LoggedT] = []
    repeats = []
    latest: dict[Hashable, int | None] = {}
    ordered = sorted(events, key=lambda event: (event.time, event.log_id or 0))
    if len({event.fingerprint for event in ordered}) == len(ordered):
        return ordered, []
    for event in ordered:
        if (
            event.log_id
            and event.fingerprint
            and all(latest.get(each) == event.fingerprint for each in event.subjects())
        ):
            repeats.append(Unlinked(event.log_id, "duplicate"))
        else:
            kept.append(event)
            latest.update(dict.fromkeys(event.subjects(), event.fingerprint))
    return kept, repeats

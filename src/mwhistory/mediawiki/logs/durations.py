"""When a block ends, from the duration that the administrator typed."""

from functools import lru_cache

from mwhistory.mediawiki.logs.strtotime import read

UNLIMITED = {"", "infinite", "indefinite", "infinity", "never"}
MAX_LENGTH = 200

_read = lru_cache(maxsize=1_000)(read)


def expiry(duration: str, start: int) -> int | None:
    """None if the block is unlimited. Raises ValueError if the duration cannot be read.

    "2 weeks 36 hours" counts from the start, "21 Aug 2013" is an instant, and "18:15" is on the start's day.
    """
    text = duration.strip().lower()
    if text in UNLIMITED:
        return None
    if len(text) > MAX_LENGTH:
        raise ValueError("the duration is too long")
    return _read(text).counted_from(start)

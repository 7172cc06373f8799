"""Times and snapshot names. Inside the pipeline a time is whole seconds since 1970, UTC."""

import re
from datetime import UTC, datetime, timedelta

from dateutil.relativedelta import relativedelta

from mwhistory.errors import BadInput


def from_digits(digits: str) -> int:
    """Read MediaWiki's YYYYMMDDHHMMSS. Raises ValueError for anything else."""
    if not re.fullmatch(r"[0-9]{14}", digits):
        raise ValueError(f"{digits!r} is not a time of 14 digits")
    return int(datetime.fromisoformat(f"{digits[:8]}T{digits[8:]}Z").timestamp())


def to_digits(seconds: int) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d%H%M%S}"


def snapshot_end(snapshot: str) -> int:
    """The first second after a snapshot's month or day."""
    try:
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}", snapshot):
            return int((datetime.fromisoformat(f"{snapshot}-01T00Z") + relativedelta(months=1)).timestamp())
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", snapshot):
            return int((datetime.fromisoformat(f"{snapshot}T00Z") + timedelta(days=1)).timestamp())
    except (ValueError, OverflowError):
        pass
    raise BadInput(f"{snapshot!r} is not a snapshot. Write a month or a day, such as 2024-12 or 2024-12-15.")


def snapshot_order(snapshot: str) -> tuple[int, int]:
    """Sort key: by end, and a month after its own last day."""
    return snapshot_end(snapshot), -len(snapshot)

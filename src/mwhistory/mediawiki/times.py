"""Times and snapshot names. Inside the pipeline a time is whole seconds since 1970, UTC."""

import re
from datetime import UTC, datetime, timedelta

from dateutil.relativedelta import relativedelta

from mwhistory.system.errors import BadInput

DAY = 86_400


def from_digits(digits: str) -> int:
    """Read MediaWiki's YYYYMMDDHHMMSS. Raises ValueError for anything else."""
    if not re.fullmatch(r"[0-9]{14}", digits):
        raise ValueError(f"{digits!r} is not a time of 14 digits")
    return int(datetime.fromisoformat(f"{digits[:8]}T{digits[8:]}Z").timestamp())


def to_digits(seconds: int) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d%H%M%S}"


def parse_time(text: str) -> datetime:
    """A time as people type one, in UTC. A year, a month or a day stands for its first second."""
    typed = text.strip()
    try:
        if typed.lower() == "now":
            time = datetime.now(UTC)
        elif re.fullmatch(r"[0-9]{14}", typed):
            time = datetime.fromisoformat(f"{typed[:8]}T{typed[8:]}")
        else:
            is_year_or_month = re.fullmatch(r"[0-9]{4}(-[0-9]{2})?", typed)
            time = datetime.fromisoformat(f"{typed}-01-01"[:10] if is_year_or_month else typed)
        return (time.astimezone(UTC) if time.tzinfo else time).replace(tzinfo=None, microsecond=0)
    except (ValueError, OverflowError):
        raise BadInput(
            f"{text[:40]!r} is not a time. Write 2023-06, 2023-06-01, 2023-06-01T12:30:00Z, 20230601123000 or now."
        ) from None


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


def snapshot_start(snapshot: str) -> int:
    return from_digits(f"{snapshot.replace('-', '')}01"[:8] + "000000")


def today() -> str:
    return f"{datetime.now(UTC):%Y-%m-%d}"


def snapshot_order(snapshot: str) -> tuple[int, int]:
    """Sort key: by end, and a month after its own last day."""
    return snapshot_end(snapshot), -len(snapshot)

"""When a block ends, from the duration that the administrator typed and PHP's date parser accepted."""

import re
import warnings
from datetime import UTC, datetime, timedelta

from dateutil import parser

UNLIMITED = {"", "infinite", "indefinite", "infinity", "never"}
DAY = 86_400
SECONDS = {
    "sec": 1, "second": 1, "min": 60, "minute": 60, "hour": 3_600, "day": DAY, "week": 7 * DAY,
    "fortnight": 14 * DAY, "forthnight": 14 * DAY,
}  # fmt: skip
MONTHS = {"month": 1, "year": 12}
AMOUNT = re.compile(rf"([-+]?\s*\d+(?:\.\d+)?|next|first)\s*({'|'.join(SECONDS | MONTHS)})s?(?![a-z])")
NAMED_DAYS = {"today": 0, "midnight": 0, "noon": DAY // 2, "tomorrow": DAY}
HOURS_FROM_UTC = {
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
}
MAX_LENGTH = 200
LAST_SECOND = 253_402_300_799  # of the year 9999


def expiry(duration: str, start: int) -> int | None:
    """None if the block is unlimited. Raises ValueError if the duration cannot be read.

    "2 weeks 36 hours" counts from the start, "21 Aug 2013" is an instant, and "18:15" is on the start's day.
    """
    text = duration.strip().lower()
    if text in UNLIMITED:
        return None
    if len(text) > MAX_LENGTH:
        raise ValueError("the duration is too long")
    months = seconds = 0.0
    for amount, unit in AMOUNT.findall(text):
        count = 1.0 if amount.isalpha() else float("".join(amount.split()))
        months += count * MONTHS.get(unit, 0)
        seconds += count * SECONDS.get(unit, 0)
    base = _instant(re.sub(r"\b(and|now)\b", "", AMOUNT.sub("", text)).strip(" ,"), start)
    try:
        # As in PHP, 31 January plus a month runs over into March.
        year, month = divmod(base.year * 12 + base.month - 1 + int(months), 12)
        moved = base.replace(year=year, month=month + 1, day=1) + timedelta(days=base.day - 1 + months % 1 * 30)
        return min(int(moved.timestamp() + seconds), LAST_SECOND)
    except (ValueError, OverflowError):
        return LAST_SECOND if months > 0 else start


def _instant(text: str, start: int) -> datetime:
    midnight = datetime.fromtimestamp(start - start % DAY, UTC)
    if not text:
        return datetime.fromtimestamp(start, UTC)
    if text in NAMED_DAYS:
        return midnight + timedelta(seconds=NAMED_DAYS[text])
    try:
        with warnings.catch_warnings(action="error"):
            return parser.parse(text.upper(), default=midnight, tzinfos=_zone).astimezone(UTC)
    except (ValueError, ArithmeticError, LookupError, Warning):
        raise ValueError(f"{text!r} is not a duration or a date") from None


def _zone(name: str | None, offset: int | None) -> int:
    """Never the machine's own zone, which dateutil would otherwise match by name."""
    if offset is not None:
        return offset
    return HOURS_FROM_UTC[name] * 3_600 if name else 0

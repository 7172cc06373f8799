"""The stretch of time that a view is asked for, by its arguments `from` and `to`."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from mwhistory.mediawiki.times import parse_time
from mwhistory.system.errors import BadInput
from mwhistory.web.axes import LAST_DAY, PERIODS
from mwhistory.web.views import Arguments

ONE_SECOND = timedelta(seconds=1)


class Range(NamedTuple):
    """Both ends are included. `to` stands for all of the year, month or day that it names."""

    first: datetime | None
    last: datetime | None

    @classmethod
    def of(cls, arguments: Arguments) -> "Range":
        begin, end = (arguments.get(name, "").strip() for name in ("from", "to"))
        first, last = (parse_time(each) if each else None for each in (begin, end))
        if last and re.fullmatch(r"[\d-]{4,10}", end):
            length = PERIODS[{4: "year", 7: "month"}.get(len(end), "day")]
            last = min(last, datetime.combine(LAST_DAY, last.time())) + length - ONE_SECOND
        if first and last and first > last:
            raise BadInput("That range is empty: `from` is after `to`.")
        return cls(first, last)

    def holds(self, column: str) -> str:
        bounds = ((">=", self.first), ("<=", self.last))
        return " and ".join(f"{column} {sign} timestamp '{time}'" for sign, time in bounds if time) or "true"

    @property
    def during(self) -> str:
        return self.holds("{time}")

    @property
    def in_whole_days(self) -> "Range":
        first = self.first and self.first.replace(hour=0, minute=0, second=0)
        return Range(first, self.last and self.last.replace(hour=23, minute=59, second=59))

    @property
    def words(self) -> str:
        first = str(self.first).removesuffix(" 00:00:00") if self.first else "the beginning"
        return f"from {first} to {str(self.last).removesuffix(' 23:59:59') if self.last else 'the end'}"


def between(first: date, last: date) -> Arguments:
    return {"from": first.isoformat(), "to": last.isoformat()}

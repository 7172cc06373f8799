"""Runs of whole days, months or years, and the charts and timelines that are drawn on them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from math import ceil, floor, log10
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

PERIODS = {
    "day": relativedelta(days=1),
    "week": relativedelta(weeks=1),
    "month": relativedelta(months=1),
    "year": relativedelta(years=1),
}
LABEL_LENGTHS = {"day": 10, "week": 10, "month": 7, "year": 4}
MOST_PERIODS, MOST_BARS, MOST_TICKS = 15_000, 400, 6
ROUND = (1, 2, 3, 4, 5, 6, 8, 10)
ONE_DAY = timedelta(days=1)
LAST_DAY = date(9998, 12, 31)


@dataclass(frozen=True)
class Axis:
    period: str
    first_day: date
    last_day: date
    # The moment up to which the source tells, and the days that a range leaves out before and after.
    known_until: datetime = datetime.max
    is_cut: tuple[bool, bool] = (False, False)

    @classmethod
    def over(cls, first: str, last: str, known_until: datetime) -> "Axis":
        """By month, or by day if that gives too few."""
        days = [date.fromisoformat(each[:10]) for each in (first, last)]
        return cls("month" if (days[1] - days[0]).days > 120 else "day", days[0], days[1], known_until)

    @cached_property
    def starts(self) -> list[date]:
        starts, last = [self.start_of(min(self.first_day, LAST_DAY))], min(self.last_day, LAST_DAY)
        while (following := starts[-1] + PERIODS[self.period]) <= last and len(starts) < MOST_PERIODS:
            starts.append(following)
        return starts

    @property
    def drawable(self) -> "Axis":
        """This one, or with longer periods where its bars would be too many to point at."""
        longer = [replace(self, period=each) for each in list(PERIODS)[list(PERIODS).index(self.period) + 1 :]]
        return next((each for each in [self, *longer] if len(each.starts) <= MOST_BARS), (longer or [self])[-1])

    @property
    def end(self) -> date:
        return self.starts[-1] + PERIODS[self.period]

    @property
    def days(self) -> tuple[date, date]:
        return self.days_of(self.starts[0])[0], self.days_of(self.starts[-1])[1]

    def days_of(self, start: date) -> tuple[date, date]:
        """A period's first and last day, within the range."""
        first, last = start, start + PERIODS[self.period] - ONE_DAY
        cuts_first, cuts_last = self.is_cut
        return max(first, self.first_day) if cuts_first else first, min(last, self.last_day) if cuts_last else last

    def flaw_of(self, start: date) -> str:
        """Why a period cannot be compared with others, if so. A longer one has passed if its last day has begun."""
        last = start + PERIODS[self.period] - ONE_DAY
        if (last + ONE_DAY if self.period == "day" else last) > self.known_until.date():
            return "unfinished"
        return "in part" if self.is_cut_within(start) else ""

    def is_cut_within(self, start: date) -> bool:
        return self.days_of(start) != (start, start + PERIODS[self.period] - ONE_DAY)

    def start_of(self, day: date) -> date:
        if self.period == "week":
            return day - timedelta(days=day.weekday())
        return date(day.year, 1 if self.period == "year" else day.month, day.day if self.period == "day" else 1)

    def label(self, start: date) -> str:
        return start.isoformat()[: LABEL_LENGTHS[self.period]]

    def percent(self, timestamp: str) -> float:
        first, end = (datetime.combine(each, datetime.min.time()) for each in (self.starts[0], self.end))
        return round(100 * min(max((datetime.fromisoformat(timestamp[:19]) - first) / (end - first), 0), 1), 3)

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        places = list(enumerate(self.starts))
        months = [(at, each.isoformat()[:7]) for at, each in places if each.day <= (7 if self.period == "week" else 1)]
        years = [(at, text[:4]) for at, text in months if text.endswith("-01")]
        ticks = (
            years if len(years) > 2 else months if len(months) > 2 else [(at, self.label(each)) for at, each in places]
        )
        ticks = ticks[:: ceil(len(ticks) / (MOST_TICKS if ticks is years else 4))]
        return [(round(100 * at / len(places), 3), text) for at, text in ticks if at <= 0.86 * len(places)]


@dataclass(frozen=True)
class Chart:
    """Stacked bars, in a box as wide as there are periods and 100 high."""

    axis: Axis
    parts: dict[str, list[int]]
    # From a first and a last day and a part, to the address of the rows that are counted.
    address: Callable[[date, date, str], str | None] = lambda first, last, part: None

    def ordered(self, names: list[str]) -> "Chart":
        return replace(self, parts={name: self.parts[name] for name in names if name in self.parts} | self.parts)

    @cached_property
    def bounds(self) -> tuple[int, int]:
        columns = list(zip(*self.parts.values(), strict=True))
        low = min((sum(each for each in column if each < 0) for column in columns), default=0)
        high = max((sum(each for each in column if each > 0) for column in columns), default=0)
        return -_rounded_up(-low), _rounded_up(high) or 2

    @property
    def zero(self) -> float:
        low, high = self.bounds
        return round(100 * high / (high - low), 2)

    @property
    def paths(self) -> list[str]:
        (low, high), count = self.bounds, len(self.axis.starts)
        width, scale = 0.8 if count <= 150 else 1, 100 / (high - low)
        stacked, paths = {True: [0] * count, False: [0] * count}, []
        for values in self.parts.values():
            bars = []
            for at, value in enumerate(values):
                if value:
                    base = stacked[value > 0][at]
                    stacked[value > 0][at] += value
                    bars.append(f"M{at} {(high - base) * scale:.1f}h{width}v{-value * scale:.2f}h-{width}z")
            paths.append("".join(bars))
        return paths

    @property
    def flawed(self) -> list[int]:
        ends = {0, len(self.axis.starts) - 1}
        return sorted(at for at in ends if self.axis.flaw_of(self.axis.starts[at]))

    @property
    def bars(self) -> Iterator[list["Segment"]]:
        """What can be pointed at in each period: each part of its bar, or the whole height if it has only one."""
        axis, (low, high) = self.axis, self.bounds
        for at, start in enumerate(axis.starts):
            when = axis.label(start) + (f" ({flaw})" if (flaw := axis.flaw_of(start)) else "")
            parts = {name: values[at] for name, values in self.parts.items() if values[at]}
            segments, stacked = [], {True: 0, False: 0}
            for name, value in (parts or {"all": 0}).items():
                stacked[value > 0] += value
                top = 100 * (high - stacked[value > 0] + min(value, 0)) / (high - low)
                place = f"--top:{top:.2f};height:{100 * abs(value) / (high - low):.2f}%" if len(parts) > 1 else ""
                words = f"{name} {value:,}" if parts and len(self.parts) > 1 else f"{value:,}"
                segments.append(Segment(f"{when}: {words}", self.address(*axis.days_of(start), name), place))
            yield segments


class Segment(NamedTuple):
    tip: str
    address: str | None
    place: str


class Span(NamedTuple):
    """A stretch of a timeline's lane."""

    start: str | None
    end: str | None
    text: str
    look: str
    is_doubtful: bool
    mark: str = ""


def _rounded_up(value: int) -> int:
    if value <= 10:
        return value + value % 2
    unit = 10 ** floor(log10(value))
    return next(each * unit for each in ROUND if each * unit >= value)

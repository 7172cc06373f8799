"""Runs of whole days, months or years, and the charts and timelines that are drawn on them."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from math import ceil, floor, log10
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

PERIODS = {"day": relativedelta(days=1), "month": relativedelta(months=1), "year": relativedelta(years=1)}
LABEL_LENGTHS = {"day": 10, "month": 7, "year": 4}
MOST_PERIODS, MOST_WITH_TIPS, MOST_TICKS = 15_000, 400, 6
LAST_DAY = date(9998, 12, 31)


@dataclass(frozen=True)
class Axis:
    period: str
    first_day: date
    last_day: date

    @classmethod
    def over(cls, first: str, last: str) -> "Axis":
        """By month, or by day if that gives too few."""
        days = [date.fromisoformat(each[:10]) for each in (first, last)]
        return cls("month" if (days[1] - days[0]).days > 120 else "day", *days)

    @cached_property
    def starts(self) -> list[date]:
        starts, last = [self.start_of(min(self.first_day, LAST_DAY))], min(self.last_day, LAST_DAY)
        while (following := starts[-1] + PERIODS[self.period]) <= last and len(starts) < MOST_PERIODS:
            starts.append(following)
        return starts

    @property
    def end(self) -> date:
        return self.starts[-1] + PERIODS[self.period]

    def start_of(self, day: date) -> date:
        return date(day.year, 1 if self.period == "year" else day.month, day.day if self.period == "day" else 1)

    def label(self, start: date) -> str:
        return start.isoformat()[: LABEL_LENGTHS[self.period]]

    def percent(self, timestamp: str) -> float:
        first, end = (datetime.combine(each, datetime.min.time()) for each in (self.starts[0], self.end))
        return round(100 * min(max((datetime.fromisoformat(timestamp[:19]) - first) / (end - first), 0), 1), 3)

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        places = list(enumerate(self.starts))
        years = [(at, str(each.year)) for at, each in places if (each.month, each.day) == (1, 1)]
        months = [(at, each.isoformat()[:7]) for at, each in places if each.day == 1]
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

    def ordered(self, names: list[str]) -> "Chart":
        return Chart(self.axis, {name: self.parts[name] for name in names if name in self.parts} | self.parts)

    @cached_property
    def bounds(self) -> tuple[int, int]:
        columns = list(zip(*self.parts.values(), strict=True))
        low = min((sum(each for each in column if each < 0) for column in columns), default=0)
        high = max((sum(each for each in column if each > 0) for column in columns), default=0)
        return -_rounded_up(-low), _rounded_up(high) or 1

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
    def tips(self) -> list[str]:
        def tip(at: int, start: date) -> str:
            values = [
                f"{name if len(self.parts) > 1 else ''} {each[at]:,}".strip() for name, each in self.parts.items()
            ]
            return f"{self.axis.label(start)}: {', '.join(values) or 0}"

        starts = self.axis.starts
        return [tip(*each) for each in enumerate(starts)] if len(starts) <= MOST_WITH_TIPS else []


class Span(NamedTuple):
    """A stretch of a timeline's lane."""

    start: str | None
    end: str | None
    text: str
    look: str
    inferred_from: str | None
    mark: str = ""


def _rounded_up(value: int) -> int:
    if value <= 10:
        return value
    unit = 10 ** (floor(log10(value)) - 1)
    return ceil(value / unit) * unit

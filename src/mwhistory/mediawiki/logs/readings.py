"""What a typed time says, and the instant that it means. PHP's calendar arithmetic runs over where Python's refuses."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, tzinfo

from mwhistory.mediawiki.times import DAY

LAST_SECOND = 253_402_300_799  # of the year 9999
SATURDAY = 5


@dataclass
class Reading:
    """What is None is taken from the present. `shift` holds the months, days, weekdays and seconds to add."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    seconds: int | None = None
    zone: tzinfo | None = None
    shift: dict[str, float] = field(default_factory=lambda: dict.fromkeys(("months", "days", "weekdays", "seconds"), 0))
    # A named day, from 0 for Monday. Today counts as one only if `weekday_includes_today`.
    weekday: int | None = None
    weekday_includes_today: bool = True
    is_in_this_week: bool = False
    # "first" or "last" day of the month, or the how-manieth named day in it, with -1 for the last.
    edge_of_month: str | None = None
    weekday_of_month: int | None = None
    clocks_given: int = 0
    zones_given: int = 0
    has_date: bool = False

    def reset_clock(self) -> None:
        self.seconds, self.clocks_given = 0, 0

    def counted_from(self, now: int) -> int:
        present = datetime.fromtimestamp(now, UTC)
        seconds = self.seconds if self.seconds is not None else 0 if self.has_date else now % DAY
        try:
            midnight = datetime.combine(self._day(present.date()), datetime.min.time(), self.zone or UTC)
            moment = (midnight + timedelta(seconds=seconds)).timestamp() + self.shift["seconds"]
            return max(min(int(moment), LAST_SECOND), 0)
        except (ValueError, OverflowError):
            return LAST_SECOND if max(self.shift.values()) > 0 else now

    def _day(self, today: date) -> date:
        year, month, number = (
            given if given is not None else present
            for given, present in zip((self.year, self.month, self.day), today.timetuple()[:3], strict=True)
        )
        months = int(self.shift["months"])
        if self.weekday_of_month:
            month, months, number = month + months + (self.weekday_of_month < 0), 0, 1
        day = self._on_weekday(_running_over(year, month, 1 if self.edge_of_month else number))
        day = _running_over(day.year, day.month + months, day.day + int(self.shift["days"]))
        if self.edge_of_month:
            is_last = self.edge_of_month == "last"
            day = _running_over(day.year, day.month + is_last, 1 - is_last)
        return _after_weekdays(day, int(self.shift["weekdays"]))

    def _on_weekday(self, day: date) -> date:
        if self.weekday is None:
            return day
        ahead = self.weekday - day.weekday()
        if not self.is_in_this_week:
            skips_today = not self.weekday_includes_today and self.shift["days"] >= 0
            ahead = ahead % 7 or 7 * skips_today
        return day + timedelta(days=ahead)


def _running_over(year: int, month: int, day: int) -> date:
    """31 February is in March."""
    year, month = divmod(year * 12 + month - 1, 12)
    return date(year, month + 1, 1) + timedelta(days=day - 1)


def _after_weekdays(day: date, count: int) -> date:
    if not count:
        return day
    step = 1 if count > 0 else -1
    weeks, left = divmod(abs(count) - 1, 5)
    day += timedelta(weeks=weeks * step)
    for _ in range(left + 1):
        day += timedelta(days=step)
        while day.weekday() >= SATURDAY:
            day += timedelta(days=step)
    return day

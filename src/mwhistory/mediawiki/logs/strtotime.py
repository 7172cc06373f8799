"""Reads a typed time as PHP's strtotime does, which is how MediaWiki reads a block's duration.

The text is a row of phrases. At each point the phrase that fits the most characters wins, and of equals the first.
"""

import re
from collections.abc import Callable
from datetime import UTC, date, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from mwhistory.mediawiki.logs.readings import Reading

MONTHS = "january february march april may june july august september october november december".split()
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
ORDINALS = "this first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth".split()
COUNTS = {word: count for count, word in enumerate(ORDINALS)} | {"eight": 8, "next": 1, "last": -1, "previous": -1}
UNITS = {
    "millisecond": ("seconds", 0.001), "msec": ("seconds", 0.001), "second": ("seconds", 1), "sec": ("seconds", 1),
    "minute": ("seconds", 60), "min": ("seconds", 60), "hour": ("seconds", 3_600), "day": ("days", 1),
    "weekday": ("weekdays", 1), "week": ("days", 7), "fortnight": ("days", 14), "forthnight": ("days", 14),
    "month": ("months", 1), "year": ("months", 12),
}  # fmt: skip
HOURS_FROM_UTC = {
    name: hours
    for hours, names in {
        -10: "hst", -9: "akst", -8: "pst akdt", -7: "mst pdt", -6: "cst mdt", -5: "est cdt", -4: "ast edt", -3.5: "nst",
        -3: "adt", -2.5: "ndt", 0: "utc gmt z wet uct", 1: "cet bst west wat met", 2: "cest eet sast cat ist mest",
        3: "eest msk eat idt", 4: "msd", 5: "pkt", 7: "wib", 8: "hkt awst wita", 9: "jst kst wit", 9.5: "acst",
        10: "aest", 10.5: "acdt", 11: "aedt", 12: "nzst", 13: "nzdt",
    }.items()
    for name in names.split()
}  # fmt: skip
HOURS_FROM_UTC |= {letter: hours for hours, letter in enumerate("abcdefghiklm", 1)}
HOURS_FROM_UTC |= {letter: -hours for hours, letter in enumerate("nopqrstuvwxy", 1)}


def _any(*words: str) -> str:
    return "|".join(sorted(words, key=len, reverse=True))


_DAY_NAME = _any(*WEEKDAYS, *(f"{day}s" for day in WEEKDAYS), *(day[:3] for day in WEEKDAYS), "tues", "thur", "thurs")
_OFFSET = r"(?:gmt)?[-+](?:2[0-4]|[01]?\d)(?::?[0-5]\d)?"
PARTS = {
    "D": r"(?P<day>3[01]|[0-2]?\d)(?:st|nd|rd|th)?",
    "DD": r"(?P<day>3[01]|[0-2]\d)",
    "M": r"(?P<month>1[0-2]|0?\d)",
    "MM": r"(?P<month>1[0-2]|0\d)",
    "MONTH": f"(?P<month>{_any(*MONTHS, *(month[:3] for month in MONTHS), 'sept')})",
    "Y": r"(?P<year>\d{1,4})",
    "YY": r"(?P<year>\d\d)",
    "YYYY": r"(?P<year>\d{4})",
    "H": r"(?P<hour>2[0-4]|[01]?\d)",
    "HH": r"(?P<hour>2[0-4]|[01]\d)",
    "HOUR": r"(?P<hour>1[0-2]|0?[1-9])",
    "I": r"(?P<minute>[0-5]?\d)",
    "II": r"(?P<minute>[0-5]\d)",
    "S": r"(?P<second>60|[0-5]?\d)",
    "SS": r"(?P<second>60|[0-5]\d)",
    "HALF": r"[ \t]*(?P<half>[ap])\.?m\.?(?:[ \t]|$)",
    "GAP": r"[ .\t-]*",
    "COUNT": f"(?P<count>{_any(*COUNTS)})",
    "UNIT": f"(?P<unit>(?:{_any(*UNITS)})s?|{_DAY_NAME})",
    "WEEKDAY": f"(?P<unit>{_DAY_NAME})",
}
Fields = dict[str, str]


def read(text: str) -> Reading:
    """The text is in lower case. Raises ValueError where PHP refuses it."""
    reading, at = Reading(), 0
    while at < len(text):
        if text[at] in " \t\n,.":
            at += 1
            continue
        found = [(match, apply) for pattern, apply in _phrases() if (match := pattern.match(text, at))]
        if not found:
            raise ValueError(f"{text!r} is not a duration or a date")
        match, apply = max(found, key=lambda each: each[0].end())
        apply(reading, {name: value for name, value in match.groupdict().items() if value is not None})
        at = match.end()
    return reading


def _named_day(reading: Reading, fields: Fields) -> None:
    if fields["word"] != "now":
        reading.reset_clock()
    reading.shift["days"] = {"yesterday": -1, "tomorrow": 1}.get(fields["word"], reading.shift["days"])
    if fields["word"] == "noon":
        reading.seconds, reading.clocks_given = 12 * 3_600, 1


def _epoch(reading: Reading, fields: Fields) -> None:
    reading.year, reading.month, reading.day, reading.seconds, reading.zone = 1970, 1, 1, 0, UTC
    reading.shift["seconds"] += int(fields["count"])


def _edge_of_month(reading: Reading, fields: Fields) -> None:
    reading.edge_of_month = fields["edge"]


def _weekday_of_month(reading: Reading, fields: Fields) -> None:
    _shift(reading, fields)
    reading.weekday_of_month, reading.weekday_includes_today = COUNTS[fields["count"]], True


def _absolute(reading: Reading, fields: Fields) -> None:
    if "hour" in fields:
        if reading.clocks_given:
            raise ValueError("two times of day")
        hour = int(fields["hour"])
        hour = hour % 12 + 12 * (fields["half"] == "p") if "half" in fields else hour
        reading.seconds = hour * 3_600 + int(fields.get("minute", 0)) * 60 + int(fields.get("second", 0))
        reading.clocks_given = 1
    if "month" in fields or "week" in fields:
        if reading.has_date:
            raise ValueError("two dates")
        reading.has_date = True
    if year := fields.get("year"):
        reading.year = int(year) + (0 if len(year) == 4 or int(year) >= 100 else 2000 if int(year) < 70 else 1900)
    if month := fields.get("month"):
        reading.month = int(month) if month.isdigit() else [each[:3] for each in MONTHS].index(month[:3]) + 1
        reading.day = int(fields["day"]) if "day" in fields else 1 if year else None
    if week := fields.get("week"):
        monday = date.fromisocalendar(int(fields["year"]), 1, 1)
        day = monday + timedelta(weeks=int(week) - 1, days=int(fields.get("weekday", 1)) - 1)
        reading.year, reading.month, reading.day = day.year, day.month, day.day


def _four_digits(reading: Reading, fields: Fields) -> None:
    """2030 is half past eight, unless the time of day has been given."""
    _absolute(reading, {"year": fields["hour"] + fields["minute"]} if reading.clocks_given else fields)


def _shift(reading: Reading, fields: Fields) -> None:
    word, unit = fields.get("count", "this"), fields["unit"]
    count = COUNTS[word] if word in COUNTS else int(word.lstrip("+- \t")) * (-1) ** word.count("-")
    if known := UNITS.get(unit.removesuffix("s")):
        reading.shift[known[0]] += count * known[1]
        return
    if word in COUNTS:
        reading.reset_clock()
    reading.weekday = [day[:3] for day in WEEKDAYS].index(unit[:3])
    reading.weekday_includes_today = word == "this" or word not in COUNTS
    reading.shift["days"] += 7 * (count - 1 if count > 0 else count)


def _week(reading: Reading, fields: Fields) -> None:
    reading.shift["days"] += 7 * COUNTS[fields["count"]]
    reading.is_in_this_week, reading.weekday = True, reading.weekday or 0


def _ago(reading: Reading, fields: Fields) -> None:
    reading.shift = {unit: -count for unit, count in reading.shift.items()}


def _zone(reading: Reading, fields: Fields) -> None:
    """Any short word counts as a zone. PHP ignores the second, and refuses a third."""
    reading.zones_given += 1
    if reading.zones_given > 2:
        raise ValueError("too many time zones")
    reading.zone = reading.zone or _zone_called(fields["zone"])


def _zone_called(name: str) -> tzinfo:
    if offset := re.fullmatch(r"(?:gmt)?([-+])(\d\d??):?(\d\d)?", name):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    if name in HOURS_FROM_UTC:
        return timezone(timedelta(hours=HOURS_FROM_UTC[name]))
    if "/" in name and (key := next((each for each in available_timezones() if each.lower() == name), None)):
        return ZoneInfo(key)
    raise ValueError(f"{name!r} is no unit of time and no time zone")


PHRASES: dict[Callable[[Reading, Fields], None], list[str]] = {
    _named_day: ["(?P<word>yesterday|now|noon|midnight|today|tomorrow)"],
    _epoch: [r"@(?P<count>-?\d+)"],
    _edge_of_month: ["(?P<edge>first|last) day of"],
    _weekday_of_month: ["COUNT +WEEKDAY +of"],
    _four_digits: ["t?HH~II"],
    _absolute: [
        "HOUR(?:[:.]II(?:[:.]SS)?)?HALF", r"t?H[:.]I(?:[:.]S(?:\.\d+)?)?", "t?HH~II~SS",
        "M/D(?:/Y)?", "YYYY/M/D/?", "Y-M-D", "YYYY-M", "D~GAP~MONTH[ .-]*Y", "D[.\t-]M[.-]YYYY", "D[.\t]M[.]YY",
        "MONTH~GAP~YYYY", "YYYY~GAP~MONTH", "MONTH~GAP~D[,.stndrh\t ]+Y", "MONTH~GAP~D(?:[,.stndrh\t ]+|$)",
        "MONTH~GAP~D[,.stndrh\t ]+H[:.]I(?:[:.]S)?", "MONTH~GAP~D[,.stndrh\t ]+HOUR[:.]II(?:[:.]SS)?HALF",
        "D~GAP~MONTH", "YYYY~MM~DD(?:t?HH~II~SS)?", "YYYY:MM:DD HH:II:SS", "MONTH-DD-Y", "Y-MONTH-DD",
        r"YYYY-?w(?P<week>5[0-3]|[0-4]\d)(?:-?(?P<weekday>[0-7]))?", "YYYY", "MONTH",
    ],
    _ago: ["ago"],
    _week: ["(?P<count>next|last|previous|this) +week"],
    _shift: ["WEEKDAY", r"COUNT +(?!week\b)UNIT", r"(?P<count>[-+]*[ \t]*\d{1,13})[ \t]*UNIT"],
    _zone: [f"(?P<zone>{_OFFSET})", r"\(?(?P<zone>[a-z]{1,6})\)?", "(?P<zone>[a-z]+(?:/[a-z_-]+)+)"],
}  # fmt: skip


@cache
def _phrases() -> list[tuple[re.Pattern[str], Callable[[Reading, Fields], None]]]:
    """Capitals in a phrase name its parts, and ~ only keeps two such names apart."""
    return [
        (re.compile(re.sub(r"(?<!\(\?)[A-Z]+", lambda part: PARTS[part[0]], phrase).replace("~", ""), re.A), apply)
        for apply, phrases in PHRASES.items()
        for phrase in phrases
    ]

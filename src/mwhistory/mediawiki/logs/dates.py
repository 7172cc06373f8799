"""Reads a time as a wiki writes one for people, in any language: `12:00, 1 May 2008`, `2008年5月1日 (木) 12:00`."""

import re
from datetime import UTC, datetime

from mwhistory.mediawiki.languages import months_by_name

CLOCKS = [
    re.compile(r"(?<!\d)(\d{1,2}):(\d\d)(?::(\d\d))?"),
    re.compile(r"(?<![\d.])(\d{1,2})(?:\.| ?h ?)(\d\d)()(?!\.?\d)"),
]
TOKEN = re.compile(r"\d+|[^\s\d.,:;()،、/]+")
LONGEST_NAME_WORDS, SHORTEST_STEM = 6, 5
# The Thai calendar counts from 543 BC. Other calendars have other months too, and are not read.
BUDDHIST_YEARS, BUDDHIST_OFFSET = range(2544, 2644), 543


def written_time(text: str, not_before: int) -> int | None:
    """None unless there is just one reading that is not in the past. Such times lack their seconds."""
    clock = next(filter(None, (each.search(text) for each in CLOCKS)), None)
    if not clock:
        return None
    hour, minute, second = (int(each or 0) for each in clock.groups())
    tokens = TOKEN.findall(clock.re.sub(" ", text).casefold())
    found = set()
    for year, month, day in _days(tokens):
        try:
            found.add(int(datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp()))
        except (ValueError, OverflowError):
            continue
    possible = [each for each in found if each > not_before - 60]
    return possible[0] if len(possible) == 1 else None


def _days(tokens: list[str]) -> list[tuple[int, int, int]]:
    places = [at for at, each in enumerate(tokens) if each.isdecimal() and len(each) <= 4]
    years = [at for at in places if len(tokens[at]) == 4]
    if len(years) != 1 or len(places) not in (2, 3):
        return []
    year, others = int(tokens[years[0]]), [at for at in places if at != years[0]]
    year -= BUDDHIST_OFFSET if year in BUDDHIST_YEARS else 0
    if len(others) == 2:
        month, day = others if years[0] < others[0] else reversed(others)
        return [(year, int(tokens[month]), int(tokens[day]))]
    first, last = places
    # The name stands between the two numbers, or else just before them or after.
    for words in (tokens[first + 1 : last], tokens[max(first - 1, 0) : first], tokens[last + 1 : last + 2]):
        if months := _months_in(words):
            return [(year, month, int(tokens[others[0]])) for month in months]
    return []


def _months_in(words: list[str]) -> set[int]:
    """By the longest names among them."""
    known = months_by_name()
    for size in range(min(len(words), LONGEST_NAME_WORDS), 0, -1):
        names = (" ".join(words[at : at + size]) for at in range(len(words) - size + 1))
        if found := {month for name in names for month in known.get(name, ())}:
            return found
    # Some languages add a case ending.
    stems = (word[:-cut] for word in words for cut in (1, 2, 3) if len(word) - cut >= SHORTEST_STEM)
    return {month for stem in stems for month in known.get(stem, ())}

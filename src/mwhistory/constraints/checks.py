"""A check of one entity, and the ids in it. Only ids that pass here reach SQL, Turtle or SPARQL."""

import re
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from mwhistory.mediawiki.times import DAY, from_digits, parse_time, to_digits
from mwhistory.system.errors import BadInput

CLOCK_SLACK_SECONDS = 300
MAX_STATEMENT_ID = 63
MAX_ENTITY_ID = MAX_STATEMENT_ID - len("$") - 36
ENTITY_ID = re.compile(r"[QPLME][1-9][0-9]*|L[1-9][0-9]*-[FS][1-9][0-9]*")
# Real statement ids come in either case, which matters, so they are never normalised.
STATEMENT_ID = re.compile(r"[A-Za-z][0-9]+(-[FSfs][0-9]+)?\$[0-9A-Za-z-]+")


class Violation(NamedTuple):
    statement_id: str
    constraint_id: str


class Check(NamedTuple):
    entity_id: str
    timestamp: str
    violations: frozenset[Violation]


class Event(NamedTuple):
    """A check was stored. Positions rise in the order of commits."""

    position: int
    entity_id: str
    timestamp: str
    previous_timestamp: str | None


def entity_id(text: Any) -> str:
    return _checked(text, ENTITY_ID, MAX_ENTITY_ID, "an entity id, such as Q42, P31 or L7-F1")


def statement_id(text: Any) -> str:
    return _checked(text, STATEMENT_ID, MAX_STATEMENT_ID, "a statement id, which is an entity id, $ and a UUID")


def timestamp(text: str) -> str:
    try:
        if from_digits(text) >= 0:
            return text
    except ValueError:
        pass
    raise BadInput(f"{text[:40]!r} is not a time. Write it as YYYYMMDDHHMMSS, in UTC.")


def past_timestamp(text: str, warn: Callable[[str], None]) -> str:
    """Every later check of an entity is stamped after its latest, so a time in the future would stay for good."""
    text = timestamp(f"{parse_time(text):%Y%m%d%H%M%S}")
    ahead = from_digits(text) - time.time()
    cause = f"{text} is in the future: it is now {to_digits(int(time.time()))} in UTC."
    if ahead > DAY:
        raise BadInput(f"{cause} Give the time at which the check ran, or leave out --at.")
    if ahead > CLOCK_SLACK_SECONDS:
        warn(f"{cause} Until then, later checks of these entities are stamped after it.")
    return text


def _checked(text: Any, pattern: re.Pattern[str], longest: int, expected: str) -> str:
    if isinstance(text, str) and len(text) > longest:
        raise BadInput(f"{text[:80]!r} is over {longest} characters long, so it is not {expected}.")
    if not isinstance(text, str) or not pattern.fullmatch(text):
        raise BadInput(f"{str(text)[:80]!r} is not {expected}.")
    return text

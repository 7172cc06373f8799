"""Numbers and a wiki's text as people are shown them."""

import re

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# A spreadsheet would run a text that starts so, unless it is a plain number, such as the title -273.
FORMULA_START, PLAIN_NUMBER = r"^[-+=@\t\r]", r"^[-+][\d.]+$"


def counted(number: int | None, noun: str, plural: str = "") -> str:
    return f"{number or 0:,} {noun if number == 1 else plural or f'{noun}s'}"


def in_bytes(size: int) -> str:
    unit = min(max(len(str(size)) - 1, 3) // 3, 4)
    return f"{size / 1000**unit:.1f} {' kMGT'[unit]}B"


def printable(text: str) -> str:
    """A wiki's text must not steer the terminal."""
    return CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)

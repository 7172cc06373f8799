"""Text that was encoded twice: UTF-8 that something read in a code page, and then wrote as Unicode.

Undoing that gives valid UTF-8, which text that was never misread hardly ever does. So the values themselves tell.
"""

import codecs
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.mediawiki.logs import php
from mwhistory.system.errors import BadInput

SAMPLE_SIZE = 100
# Fewer values than this may look encoded twice by chance.
ENOUGH_VALUES = 3
# MySQL's latin1 and Windows' 1252: the five bytes that the code page leaves open stand for themselves.
WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
TO_WESTERN = codecs.charmap_build(WESTERN)
CODE_PAGES = ["western", "latin1", "mac_roman"] + [
    f"cp{number}"
    for number in (437, 850, 852, 855, 857, 862, 866, 737, 775, 874, 932, 936, 949, 950, 1250, 1251, *range(1253, 1258))
]
WAY_OUT = (
    "Dump it again with --default-character-set=binary and --result-file=FILE, "
    "because PowerShell's > and | convert what passes through them."
)

Mend = Callable[[bytes], bytes]
Column = tuple[str, str]


def undone(value: bytes, code_page: str) -> bytes | None:
    """The bytes that were misread, if they are UTF-8. Old versions cut comments inside a character."""
    try:
        text = value.decode()
        original = (
            codecs.charmap_encode(text, "strict", TO_WESTERN)[0] if code_page == "western" else text.encode(code_page)
        )
        whole = codecs.getincrementaldecoder("utf-8")().decode(original)
    except UnicodeError:
        return None
    return original if not whole.isascii() or len(original) >= 200 or value.isascii() else None


def is_not_ascii(values: pa.Array) -> pa.Array:
    return pc.invert(pc.string_is_ascii(values.view(pa.string())))


@dataclass
class Samples:
    """The first values of each column of one source that are not plain ASCII."""

    was_utf16: bool = False
    # The one that the whole file was read in, once `mends` has found it.
    code_page: str | None = None
    charsets: dict[Column, str] = field(default_factory=dict)
    _values: defaultdict[Column, set[bytes]] = field(default_factory=lambda: defaultdict(set))

    def add(self, column: Column, values: pa.Array, charset: str) -> None:
        self.charsets[column] = charset
        if len(sample := self._values[column]) < SAMPLE_SIZE:
            sample.update(values.filter(is_not_ascii(values))[:SAMPLE_SIZE].to_pylist())

    def mends(self, warn: Callable[[str], None]) -> dict[Column, Mend]:
        """What undoes the damage, for each column that has any."""
        steps: dict[Column, list[Mend]] = {column: [] for column, sample in self._values.items() if sample}

        def sample(columns: Iterable[Column]) -> set[bytes]:
            return {_through(steps[column], value) for column in columns for value in self._values[column]}

        if code_page := self._code_page_of_file(sample(steps), warn):
            self.code_page = code_page
            for each in steps.values():
                each.append(partial(_mended, code_page, True))
        latin1 = [column for column in steps if self.charsets[column] == "latin1"]
        others = [column for column in steps if self.charsets[column] not in ("latin1", "binary")]
        # Old wikis wrote through a latin1 connection, whatever their columns' character set.
        has_others = len(values := sample(others)) >= ENOUGH_VALUES and all(undone(each, "western") for each in values)
        for column in latin1 + others * has_others:
            steps[column].append(partial(_mended, "western", False))
        return {column: partial(_through, each) for column, each in steps.items() if each}

    def _code_page_of_file(self, values: set[bytes], warn: Callable[[str], None]) -> str | None:
        keyed = [each for each in values if php.is_keyed(each)]
        has_wrong_lengths = sum(not php.is_sound(each) for each in keyed) * 2 > len(keyed)
        readings = {page: [undone(each, page) for each in values] for page in CODE_PAGES}
        whole = {tuple(reading): page for page, reading in reversed(readings.items()) if values and all(reading)}
        is_evident = has_wrong_lengths or len(values) >= ENOUGH_VALUES
        if is_evident and len(whole) == 1:
            return whole.popitem()[1]
        fitting = max(sum(map(bool, reading)) for reading in readings.values())
        if not (has_wrong_lengths or (fitting * 2 > len(values) and (is_evident or self.was_utf16))):
            return None
        damage = "text that was converted between character sets, and cannot be mended for certain."
        if self.was_utf16:
            raise BadInput(f"has {damage} {WAY_OUT}")
        if not any(self.charsets[column] == "latin1" for column in self._values) or has_wrong_lengths:
            warn(f"The source seems to have {damage} If the wiki shows it well: {WAY_OUT}")
        return None


def _mended(code_page: str, is_required: bool, value: bytes) -> bytes:
    original = undone(value, code_page)
    if original is None and is_required:
        raise BadInput(f"has text that was converted between character sets, some of it beyond mending. {WAY_OUT}")
    return value if original is None else original


def _through(steps: list[Mend], value: bytes) -> bytes:
    for step in steps:
        value = step(value)
    return value

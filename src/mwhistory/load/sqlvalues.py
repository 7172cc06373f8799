"""Splits the rows of an INSERT into fields, a window of bytes at a time.

The work is done with array operations on the whole window, which is several times faster than a
tokeniser in Python: find the escapes, then the quotes that are not escaped, and from their parity
the commas and brackets that stand outside strings.
"""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

QUOTE, BACKSLASH, COMMA, OPEN, CLOSE, END, SPACE = b"'\\,(); "
UNESCAPED = np.frombuffer(bytes.maketrans(b"0bnrtZ", b"\0\b\n\r\t\x1a"), np.uint8)
BARE_VALUE = r"^(NULL|null|[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?|0x[0-9a-fA-F]*)$"

Positions = NDArray[np.intp]


class Malformed(Exception):
    """The bytes are not rows of literal values."""


@dataclass
class Window:
    """The whole rows at the start of some bytes."""

    consumed: int
    statement_ended: bool
    _data: NDArray[np.uint8]
    _outside: NDArray[np.bool_]
    _escapes: Positions
    _quotes: Positions

    def columns(self, width: int, wanted: list[int]) -> list[pa.Array]:
        """The wanted columns, as binary arrays."""
        data, outside, quotes = self._data, self._outside, self._quotes
        marks = np.flatnonzero(outside & ((data == COMMA) | (data == OPEN) | (data == CLOSE)))
        marks = _row_marks(data, marks, width)
        keep = ~outside | (data > SPACE)
        keep[self._escapes] = keep[quotes] = False
        doubled = quotes[2::2][quotes[2::2] == quotes[1:-1:2] + 1]
        keep[doubled] = True
        data[self._escapes + 1] = UNESCAPED[data[self._escapes + 1]]
        return [self._column(marks[:, index] + 1, marks[:, index + 1], keep) for index in wanted]

    def _column(self, starts: Positions, ends: Positions, keep: NDArray[np.bool_]) -> pa.Array:
        quotes = np.append(self._quotes, len(self._data))
        first_quote = quotes[np.searchsorted(quotes, starts)]
        quoted = first_quote < ends
        if (quoted & (first_quote > starts)).any():
            self._check_introducers(starts[quoted], first_quote[quoted])
        starts = np.where(quoted, first_quote, starts)
        offsets = np.concatenate([[0], np.cumsum(ends - starts)])
        picked = np.repeat(starts - offsets[:-1], ends - starts) + np.arange(offsets[-1])
        kept = keep[picked]
        if not kept.all():
            offsets = offsets - np.searchsorted(np.flatnonzero(~kept), offsets)
            picked = picked[kept]
        buffers = [None, pa.py_buffer(offsets.astype(np.int32)), pa.py_buffer(self._data[picked])]
        values = pa.Array.from_buffers(pa.binary(), len(starts), buffers)
        return values if quoted.all() else _bare_values(values, ~quoted)

    def _check_introducers(self, starts: Positions, first_quotes: Positions) -> None:
        text = self._data.tobytes()
        for before in {text[a:b] for a, b in zip(starts.tolist(), first_quotes.tolist(), strict=True)}:
            if not re.fullmatch(rb"\s*(_\w+\s*)?", before):
                raise Malformed(f"a value starts with {before[:30].decode(errors='replace')!r}")


def scan(window: bytes, header: bytes) -> Window:
    """Find the whole rows in a window that starts at a row, reading on through statements with the same header."""
    data = np.frombuffer(window, np.uint8).copy()
    escapes = _escapes(data)
    is_quote = data == QUOTE
    is_quote[escapes[escapes + 1 < len(data)] + 1] = False
    outside = ~np.logical_xor.accumulate(is_quote)
    consumed, ended = 0, False
    repeated = re.compile(rb";\s*" + re.escape(header))
    for end in np.flatnonzero(outside & (data == END)).tolist():
        if not (match := repeated.match(window, end)):
            consumed, ended = end + 1, True
            data[end] = SPACE
            break
        data[end : match.end()] = SPACE
        data[end] = COMMA
    if not ended and len(closes := np.flatnonzero(outside & (data == CLOSE))):
        consumed = int(closes[-1]) + 1
    quotes = np.flatnonzero(is_quote[:consumed])
    return Window(consumed, ended, data[:consumed], outside[:consumed], escapes[escapes < consumed - 1], quotes)


def _escapes(data: NDArray[np.uint8]) -> Positions:
    """The backslashes that escape: in a run of them, every other one."""
    slashes = np.flatnonzero(data == BACKSLASH)
    starts_run = np.diff(slashes, prepend=-2) != 1
    run_start = np.maximum.accumulate(np.where(starts_run, slashes, 0))
    return slashes[(slashes - run_start) % 2 == 0]


def _row_marks(data: NDArray[np.uint8], marks: Positions, width: int) -> Positions:
    """One line per row: its opening bracket, its commas and its closing bracket."""
    if not len(marks) or data[marks[0]] != COMMA:
        marks = np.insert(marks, 0, 0)
    expected = np.array([OPEN, *[COMMA] * (width - 1), CLOSE], np.uint8)
    if len(marks) % (width + 2) == 0:
        rows = marks.reshape(-1, width + 2)
        if (data[rows[:, 1:]] == expected).all() and (data[rows[1:, 0]] == COMMA).all():
            return rows[:, 1:]
    raise Malformed(f"a row does not have the table's {width} values")


def _bare_values(values: pa.Array, bare: NDArray[np.bool_]) -> pa.Array:
    """Outside quotes, NULL is null and 0x starts hexadecimal bytes."""
    mask = pa.array(bare)
    odd = pc.and_(mask, pc.invert(pc.ascii_is_decimal(values.view(pa.string()))))
    if not odd.true_count:
        return values
    spellings = values.filter(odd).dictionary_encode()
    if wrong := spellings.dictionary.filter(pc.invert(pc.match_substring_regex(spellings.dictionary, BARE_VALUE))):
        raise Malformed(f"{wrong[0].as_py()[:30].decode(errors='replace')!r} is not a value")
    meanings = pa.array([_bare_value(text) for text in spellings.dictionary.to_pylist()], pa.binary())
    return pc.replace_with_mask(values, odd, meanings.take(spellings.indices))


def _bare_value(text: bytes) -> bytes | None:
    if text.startswith(b"0x"):
        return bytes.fromhex("0" * (len(text) % 2) + text[2:].decode())
    return None if text.upper() == b"NULL" else text

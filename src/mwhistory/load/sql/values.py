"""Splits the rows of an INSERT into fields, a window of bytes at a time.

The work is done with array operations on the whole window, which is several times faster than a
tokeniser in Python: find the escapes, then the quotes that are not escaped, and from their parity
the commas and brackets that stand outside strings. It knows the spellings of mysqldump and its like, and leaves
the others to `literals.py`.
"""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

QUOTE, DOUBLE_QUOTE, BACKSLASH, COMMA, OPEN, CLOSE, END, SPACE = b"'\"\\,(); "
SIGNS_OF_OTHER_SPELLINGS = np.frombuffer(b"'\"#*", np.uint8)
UNESCAPED = np.frombuffer(bytes.maketrans(b"0bnrtZ", b"\0\b\n\r\t\x1a"), np.uint8)
BARE_VALUE = r"^(NULL|null|[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?|(_binary)?0x[0-9a-fA-F]*)$"
INTRODUCER = re.compile(rb"_(?!\w*[xXbB]')\w+(?=['\"])")
ANY_QUOTE = re.compile(rb"['\"]")

Positions = NDArray[np.intp]


class Malformed(Exception):
    """The bytes are not rows of values in the spellings that are known."""


@dataclass
class Window:
    """The whole rows at the start of some bytes."""

    consumed: int
    statement_ended: bool
    _data: NDArray[np.uint8]
    # The commas and brackets outside strings, and the bytes that are no part of any value.
    _marks: Positions
    _dropped: Positions
    _quote: int

    def columns(self, width: int, wanted: list[int]) -> list[pa.Array]:
        """The wanted columns, as binary arrays."""
        data, marks = self._data, _row_marks(self._data, self._marks, width)
        if len(self._dropped):
            data, marks = np.delete(data, self._dropped), marks - np.searchsorted(self._dropped, marks)
        return [_column(data, marks[:, index] + 1, marks[:, index + 1], self._quote) for index in wanted]


def scan(window: bytes, header: bytes) -> Window:
    """Find the whole rows in a window that starts at a row, reading on through statements with the same header."""
    data = np.frombuffer(window, np.uint8).copy()
    quote = first[0][0] if (first := ANY_QUOTE.search(window)) else QUOTE
    escapes = _escapes(data)
    escapes = escapes[escapes + 1 < len(data)]
    is_sign = (data <= COMMA) | (data == END)  # White space, quotes and brackets all come before the comma.
    is_sign[escapes + 1] = False
    signs = np.flatnonzero(is_sign)
    is_quote = data[signs] == quote
    quotes, outside = signs[is_quote], signs[~(np.logical_xor.accumulate(is_quote) | is_quote)]

    consumed, ended, headers = 0, False, []
    repeated = re.compile(rb";\s*" + re.escape(header))
    for end in outside[data[outside] == END].tolist():
        if not (match := repeated.match(window, end)):
            consumed, ended, data[end] = end + 1, True, SPACE
            break
        data[end], data[end + 1 : match.end()] = COMMA, SPACE
        headers.append(np.arange(end + 1, match.end()))
    kinds = data[outside]
    if not ended and len(closes := outside[kinds == CLOSE]):
        consumed = int(closes[-1]) + 1

    marks = outside[(kinds == COMMA) | (kinds == OPEN) | (kinds == CLOSE)]
    _require_plain(data, quotes[quotes < consumed], outside[outside < (consumed or len(data))], marks)
    doubled = quotes[2::2][quotes[2::2] == quotes[1:-1:2] + 1]
    # MySQL keeps the backslash before the wildcards of LIKE.
    escapes = escapes[~np.isin(data[escapes + 1], list(b"%_"))]
    dropped = np.sort(np.concatenate([escapes, doubled, outside[kinds <= SPACE], *headers]))
    dropped = dropped[(dropped < consumed) & (np.diff(dropped, prepend=-1) > 0)]
    data[escapes + 1] = UNESCAPED[data[escapes + 1]]
    return Window(consumed, ended, data[:consumed], marks[: np.searchsorted(marks, consumed)], dropped, quote)


def _require_plain(data: NDArray[np.uint8], quotes: Positions, outside: Positions, marks: Positions) -> None:
    """Quotes of both kinds, comments, and strings side by side would be misread without a sign."""
    opens, closes = quotes[2::2], quotes[1:-1:2]
    apart = opens != closes + 1
    blanks = outside[(data[outside] <= SPACE) & (outside > 1)]
    has_comment = np.isin(data[outside], SIGNS_OF_OTHER_SPELLINGS).any() or (data[blanks - 1] == ord("-")).any()
    if has_comment or (np.searchsorted(marks, opens[apart]) == np.searchsorted(marks, closes[apart])).any():
        raise Malformed("the rows are not plain")


def _column(data: NDArray[np.uint8], starts: Positions, ends: Positions, quote: int) -> pa.Array:
    quoted = (data[ends - 1] == quote) & (ends - starts > 1)
    # MySQL 8 writes _binary before a string.
    for row in np.flatnonzero(quoted & (data[starts] != quote)).tolist():
        if not (introducer := INTRODUCER.match(text := data[starts[row] : ends[row] - 1].tobytes())):
            raise Malformed(f"{text[:30].decode(errors='replace')!r} is not a value")
        starts[row] += introducer.end()
    # Every other slice of the bytes is a value.
    offsets = np.column_stack([starts + quoted, ends - quoted]).astype(np.int32)
    slices = pa.Array.from_buffers(pa.binary(), offsets.size - 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)])
    values = slices.take(np.arange(0, offsets.size, 2))
    return values if quoted.all() else _bare_values(values, ~quoted)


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
    if (text := text.removeprefix(b"_binary")).startswith(b"0x"):
        return bytes.fromhex("0" * (len(text) % 2) + text[2:].decode())
    return None if text.upper() == b"NULL" else text

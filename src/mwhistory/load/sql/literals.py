"""Splits the rows of an INSERT value by value, in every spelling that MySQL accepts. `values.py` is the fast way."""

import binascii
import re
from dataclasses import dataclass, field
from itertools import islice

import pyarrow as pa

from mwhistory.load.raw.writer import MAX_FIELD_BYTES
from mwhistory.load.sql.values import Malformed

ESCAPES = {b"0": b"\0", b"b": b"\b", b"n": b"\n", b"r": b"\r", b"t": b"\t", b"Z": b"\x1a", b"%": b"\\%", b"_": b"\\_"}
WORDS = {b"NULL": None, b"\\N": None, b"TRUE": b"1", b"FALSE": b"0"}
GAP = rb"(?:\s++|/\*.*?\*/|(?:--\s|#)[^\n]*+\n)*+"
MAX_DEPTH = 8
MAX_TOKENS = 100_000
BATCH_BYTES = 1 << 20
# Words that say how a value is to be taken, and change none of its bytes.
QUALIFIER = re.compile(rb"_\w++|N(?=')|BINARY\b|(?:COLLATE|USING)\s+\w+|AS\s+\w+(?:\(\d+\))?|CHARACTER SET \w+", re.I)


class Grammar:
    """A backslash escapes, unless the dump sets the SQL mode NO_BACKSLASH_ESCAPES."""

    def __init__(self, has_escapes: bool) -> None:
        self.has_escapes = has_escapes
        one = rb"'(?:[^'\\]++|\\.|'')*+'" if has_escapes else rb"'(?:[^']++|'')*+'"
        string = one + b"|" + one.replace(b"'", b'"')
        plain = rb"""[^()'";/#-]++|/\*.*?\*/|(?:--\s|#)[^\n]*+\n|/(?!\*)|-(?!-\s)|""" + string
        nested = rb"\((?:" + plain + rb")*+\)"
        for _ in range(MAX_DEPTH):
            nested = rb"\((?:" + plain + b"|" + nested + rb")*+\)"
        self.row = re.compile(GAP + b",?" + GAP + b"(" + nested + b")", re.S)
        rest = rb"(?:" + plain + rb"|[()])*+"
        self.end = re.compile(GAP + rb"(?:(?:ON\s+DUPLICATE|AS)\b" + rest + rb")?;", re.S | re.I)
        self.token = re.compile(
            GAP + rb"([XB]'\w*'|" + QUALIFIER.pattern + b"|" + string + rb"|\\N|[-+.\w]++(?:\s*\()?|.|\Z)", re.S | re.I
        )
        self.statement = re.compile(rb"(?:[^;'\"`]++|" + string + rb"|`[^`]*+`)*+;", re.S)


@dataclass
class Window:
    """The whole rows at the start of some bytes."""

    _grammar: Grammar
    consumed: int = 0
    statement_ended: bool = False
    _rows: list[bytes] = field(default_factory=list)

    def columns(self, width: int, wanted: list[int]) -> list[pa.Array]:
        rows = [_fields(self._tokens(row)) for row in self._rows]
        if any(len(row) != width for row in rows):
            raise Malformed(f"a row does not have the table's {width} values")
        return [pa.array([self._value(row[index]) for row in rows], pa.binary()) for index in wanted]

    def _tokens(self, row: bytes) -> list[bytes]:
        if len(row) < MAX_TOKENS:
            return self._grammar.token.findall(row, 1, len(row) - 1)
        tokens = [each[1] for each in islice(self._grammar.token.finditer(row, 1, len(row) - 1), MAX_TOKENS)]
        if len(tokens) == MAX_TOKENS:
            raise Malformed(f"a row has more than the limit of {MAX_TOKENS:,} parts")
        return tokens

    def _value(self, tokens: list[bytes]) -> bytes | None:
        tokens = [each for each in tokens if not QUALIFIER.fullmatch(each) and each not in (b"N", b"n")]
        if len(tokens) > 2 and tokens[0].endswith(b"(") and tokens[-1] == b")":
            arguments = [self._value(each) for each in _fields(tokens[1:-1])]
            return None if None in arguments else _call(tokens[0][:-1].strip(), [each or b"" for each in arguments])
        if tokens and all(each[0] in b"'\"" and len(each) > 1 for each in tokens):
            return b"".join(map(self._string, tokens))
        if len(tokens) != 1:
            raise _not_a_value(b" ".join(tokens))
        return _bare(tokens[0])

    def _string(self, quoted: bytes) -> bytes:
        doubled, text = quoted[:1] * 2, quoted[1:-1]
        if len(text) > 2 * MAX_FIELD_BYTES:
            raise Malformed(f"a value is over the limit of {MAX_FIELD_BYTES >> 20} MiB")
        if not self._grammar.has_escapes:
            return text.replace(doubled, quoted[:1])
        return re.sub(rb"(?s)\\(.)|" + doubled, lambda found: ESCAPES.get(found[1], found[1] or quoted[:1]), text)


def scan(window: bytes, header: bytes, grammar: Grammar) -> Window:
    """Find the whole rows in a window that starts at a row, reading on through statements with the same header."""
    found, repeated = Window(grammar), re.compile(rb"\s*" + re.escape(header))
    while not found.statement_ended and found.consumed < BATCH_BYTES:
        if row := grammar.row.match(window, found.consumed):
            if found._rows and window[found.consumed - 1 : found.consumed + 1] == b")(":
                raise Malformed("two rows have no comma between them")
            found._rows.append(row[1])
            found.consumed = row.end()
        elif end := grammar.end.match(window, found.consumed):
            again = repeated.match(window, end.end())
            found.consumed, found.statement_ended = (again or end).end(), not again
        else:
            break
    return found


def _fields(tokens: list[bytes]) -> list[list[bytes]]:
    fields: list[list[bytes]] = [[]]
    depth = 0
    for token in tokens:
        if token == b"," and not depth:
            fields.append([])
        elif token:
            depth += token.endswith(b"(") - (token == b")")
            fields[-1].append(token)
    return fields


def _call(function: bytes, arguments: list[bytes]) -> bytes:
    try:
        match function.upper(), arguments:
            case b"UNHEX", [digits]:
                return _hexadecimal(digits)
            case b"FROM_BASE64", [text]:
                return binascii.a2b_base64(text)
            case b"CHAR", numbers:
                return bytes(map(int, numbers))
            case (b"CONCAT", parts) | (b"" | b"CAST" | b"CONVERT", [_] as parts):
                return b"".join(parts)
    except ValueError:
        pass
    raise _not_a_value(function + b"(...)")


def _bare(token: bytes) -> bytes | None:
    if token.upper() in WORDS:
        return WORDS[token.upper()]
    if found := re.fullmatch(rb"0x([0-9a-fA-F]*)|[xX]'([0-9a-fA-F]*)'", token):
        return _hexadecimal(found[1] or found[2] or b"")
    if found := re.fullmatch(rb"0b([01]+)|[bB]'([01]*)'", token):
        bits = found[1] or found[2]
        return int(bits or b"0", 2).to_bytes((len(bits) + 7) // 8)
    if not re.fullmatch(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", token):
        raise _not_a_value(token)
    return token


def _hexadecimal(digits: bytes) -> bytes:
    return binascii.unhexlify(b"0" * (len(digits) % 2) + digits)


def _not_a_value(text: bytes) -> Malformed:
    return Malformed(f"{text[:30].decode(errors='replace')!r} is not a value")

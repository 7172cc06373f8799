"""Reads the COPY blocks of a plain pg_dump, or of a pg_dumpall, as a stream."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import takewhile

import pyarrow as pa

from mwhistory.load.sql.declarations import NAME, unquoted
from mwhistory.load.sql.dump import MAX_ROW_BYTES, WAY_OUT
from mwhistory.mediawiki.tables import READ_TABLES, Rows, identify
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.errors import BadInput

BATCH_BYTES = 4 << 20
COPY = re.compile(rb"COPY (?:(" + NAME + rb")\.)?(" + NAME + rb") \((.*)\) FROM stdin;")
ESCAPE = re.compile(rb"\\(.)")
ESCAPED = dict(zip(b"bfnrtv", b"\b\f\n\r\t\v", strict=True))
BYTEA = re.compile(rb"\\x(?:[0-9a-f]{2})*")
NULL, END_OF_ROWS, LAST_LINE = rb"\N", rb"\.", b"-- PostgreSQL database dump complete"
LAST_LINE_OF_ALL = b"-- PostgreSQL database cluster dump complete"
CONNECT = re.compile(rb"""\\connect (?:.*dbname='(.*)'"|"?([^"]+)"?)""")


def read_pg_dump(stream: Stream) -> Iterator[Rows]:
    lines, is_whole, last_line, database = _lines(stream), False, LAST_LINE, ""
    for number, line in lines:
        last_line = LAST_LINE_OF_ALL if line == LAST_LINE_OF_ALL.removesuffix(b" complete") else last_line
        is_whole |= line == last_line
        if connect := CONNECT.fullmatch(line):
            database = (connect[1] or connect[2]).decode(errors="replace")
        if line.startswith(b"INSERT INTO "):
            raise BadInput(f"is a pg_dump with INSERTs (line {number:,}). Dump it again without --inserts.")
        if copy := COPY.fullmatch(line):
            yield from _block(database, copy, takewhile(lambda each: each[1] != END_OF_ROWS, lines))
    if not is_whole:
        raise BadInput(f"is cut short: it ends before pg_dump's closing lines. {WAY_OUT}")


def _lines(stream: Stream) -> Iterator[tuple[int, bytes]]:
    """A last line without its end is a cut one."""
    for number, line in enumerate(iter(lambda: stream.readline(MAX_ROW_BYTES), b""), 1):
        if len(line) >= MAX_ROW_BYTES:
            raise BadInput(f"has a row or statement of over {MAX_ROW_BYTES >> 20} MiB (line {number:,}). {WAY_OUT}")
        if line.endswith((b"\n", LAST_LINE, LAST_LINE_OF_ALL)):
            yield number, line.rstrip(b"\r\n")


def _block(database: str, copy: re.Match[bytes], lines: Iterator[tuple[int, bytes]]) -> Iterator[Rows]:
    names = [unquoted(each) for each in re.findall(NAME, copy[3])]
    if not (found := identify(unquoted(copy[2]), names)):
        for _ in lines:
            pass
        return
    # Two wikis in one database differ by schema, as elsewhere by prefix.
    prefix, table = found
    yield (empty := Rows(database, f"{unquoted(copy[1] or b'public')}.{prefix}", table, {}))
    waiting, size = [], 0
    for number, line in lines:
        if len(fields := line.split(b"\t")) != len(names):
            raise BadInput(f"is damaged in `{table}`: line {number:,} does not have {len(names)} values. {WAY_OUT}")
        waiting.append(fields)
        if (size := size + len(line)) >= BATCH_BYTES:
            yield _with_values(empty, names, waiting)
            waiting, size = [], 0
    if waiting:
        yield _with_values(empty, names, waiting)


def _with_values(empty: Rows, names: list[str], rows: list[list[bytes]]) -> Rows:
    kinds = READ_TABLES[empty.table]
    columns = {
        name: pa.array([_value(row[at], kinds[name]) for row in rows], pa.binary())
        for at, name in enumerate(names)
        if name in kinds
    }
    return empty._replace(columns=columns, charsets=dict.fromkeys(columns, ""))


def _value(field: bytes, kind: str) -> bytes | None:
    """As a mysqldump would hold it."""
    if field == NULL:
        return None
    if kind == "time" and field[4:5] == b"-":
        return _digits(field)
    if kind == "flag":
        return {b"t": b"1", b"f": b"0"}.get(field, field)
    if b"\\" not in field:
        return field
    value = ESCAPE.sub(lambda found: bytes([ESCAPED.get(found[1][0], found[1][0])]), field)
    return bytes.fromhex(value[2:].decode()) if kind == "bytes" and BYTEA.fullmatch(value) else value


def _digits(field: bytes) -> bytes:
    try:
        time = datetime.fromisoformat(field.decode())
        return f"{time.astimezone(UTC) if time.tzinfo else time:%Y%m%d%H%M%S}".encode()
    except (ValueError, OverflowError):
        return field

"""Reads the statements of a mysqldump or mariadb-dump as a stream."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa

from mwhistory.errors import BadInput
from mwhistory.load import sqlvalues
from mwhistory.load.streams import Stream
from mwhistory.load.tables import MEDIAWIKI_TABLES, identify

MAX_ROW_BYTES = 128 << 20
SMALLEST_WINDOW, LARGEST_WINDOW = 1 << 16, 1 << 20
WAY_OUT = "Dump it again, or check the download."

NAME = rb'(?:`[^`]+`|"[^"]+"|[\w$]+)'
TABLE = rb"(?:" + NAME + rb"\.)?(" + NAME + rb")"
COMMENT = re.compile(rb"\s*+(?:\xef\xbb\xbf|(?:--|#)[^\n]*+(?:\n|\Z)|/\*.*?\*/|;)", re.S)
BLANK = re.compile(rb"\s+")
STATEMENT = re.compile(rb"""(?:[^;'"`]++|'(?:[^'\\]++|\\.)*+'|"(?:[^"\\]++|\\.)*+"|`[^`]*+`)*+;""", re.S)
INSERT = re.compile(
    rb"(?:INSERT|REPLACE)(?:\s+(?:IGNORE|DELAYED|LOW_PRIORITY|HIGH_PRIORITY))*\s+INTO\s+"
    + TABLE
    + rb"\s*(?:\(([^()']*)\)\s*)?VALUES\b",
    re.I,
)
CREATE = re.compile(
    rb"CREATE\s+(?:OR\s+REPLACE\s+)?TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?" + TABLE + rb"\s*\((.*)", re.I | re.S
)
DEFINITION_TOKEN = re.compile(rb"'(?:[^'\\]|\\.)*'|" + NAME + rb"|[(),]", re.S)
NOT_COLUMNS = {b"PRIMARY", b"UNIQUE", b"KEY", b"INDEX", b"FULLTEXT", b"SPATIAL", b"CONSTRAINT", b"FOREIGN", b"CHECK"}
DATABASE = re.compile(rb"-- Host: .*Database: (\S+)|USE\s+(" + NAME + rb")", re.I)
OPENING = re.compile(rb"-- (?:MySQL|MariaDB) dump|SET @OLD_SQL_MODE=")
CLOSING = re.compile(rb"-- Dump completed|SET SQL_MODE=@OLD_SQL_MODE")


class Rows(NamedTuple):
    """Some rows of a MediaWiki table, as binary columns. A table that is only declared has no columns."""

    database: str
    prefix: str
    table: str
    columns: dict[str, pa.Array]


class SqlDump:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._buffer = b""
        self._at = 0
        self._lines_before = 0
        self._declared: dict[str, list[str]] = {}
        self._database = ""

    def __iter__(self) -> Iterator[Rows]:
        unfinished = False
        while self._fill(SMALLEST_WINDOW):
            if insert := INSERT.match(self._buffer, self._at):
                yield from self._insert(insert)
                continue
            text = self._next_text()
            if create := CREATE.match(text):
                name = _name(create[1])
                self._declared[name] = _column_names(create[2])
                if found := identify(name, self._declared[name]):
                    yield Rows(self._database, *found, {})
            elif database := DATABASE.match(text.lstrip()):
                self._database = _name(database[1] or database[2])
            elif re.match(rb"(INSERT|REPLACE)\s+INTO", text, re.I):
                raise BadInput(
                    f"has an INSERT without VALUES ({self._line()}), which mysqldump never writes. {WAY_OUT}"
                )
            elif OPENING.search(text) or CLOSING.search(text):
                unfinished = not CLOSING.search(text)
        if unfinished:
            raise BadInput(f"is cut short: it ends ({self._line()}) before mysqldump's closing lines. {WAY_OUT}")

    def _next_text(self) -> bytes:
        """The next comment, or statement other than an INSERT."""
        size = SMALLEST_WINDOW
        while True:
            available = self._fill(size)
            match = COMMENT.match(self._buffer, self._at) or BLANK.match(self._buffer, self._at)
            if match := match or STATEMENT.match(self._buffer, self._at):
                self._at = match.end()
                return match[0]
            if available < size:
                raise BadInput(f"ends inside a statement ({self._line()}), so the dump is incomplete. {WAY_OUT}")
            size = self._grown(size)

    def _insert(self, insert: re.Match[bytes]) -> Iterator[Rows]:
        name = _name(insert[1])
        names = [_name(each) for each in re.findall(NAME, insert[2])] if insert[2] else self._declared.get(name)
        found = identify(name, names)
        if found and names is None:
            raise BadInput(
                f"does not name the columns of `{name}` ({self._line()}). "
                "Dump it without --no-create-info, or with --complete-insert."
            )
        names = names or []
        wanted = [index for index, column in enumerate(names) if found and column in MEDIAWIKI_TABLES[found[1]]]
        self._at = insert.end()
        size = SMALLEST_WINDOW
        while True:
            available = self._fill(size)
            window = sqlvalues.scan(self._buffer[self._at : self._at + size], insert[0])
            if not window.consumed:
                if available < size:
                    raise BadInput(
                        f"ends inside an INSERT into `{name}` ({self._line()}), so the dump is incomplete. {WAY_OUT}"
                    )
                size = self._grown(size)
                continue
            if found and self._buffer[self._at : self._at + window.consumed].strip() != b";":
                try:
                    columns = window.columns(len(names), wanted)
                except sqlvalues.Malformed as error:
                    raise BadInput(f"is damaged in `{name}`, at or after {self._line()}: {error}. {WAY_OUT}") from None
                yield Rows(self._database, *found, {names[i]: each for i, each in zip(wanted, columns, strict=True)})
            self._at += window.consumed
            if window.statement_ended:
                return
            size = min(size * 4, LARGEST_WINDOW)

    def _grown(self, size: int) -> int:
        if size >= MAX_ROW_BYTES:
            raise BadInput(f"has a row or statement of over {MAX_ROW_BYTES >> 20} MiB ({self._line()}). {WAY_OUT}")
        return min(size * 4, MAX_ROW_BYTES)

    def _fill(self, size: int) -> int:
        """Have `size` unread bytes at hand, or all that are left. Says how many there are."""
        if len(self._buffer) - self._at < size and (more := self._stream.read(max(size, LARGEST_WINDOW))):
            self._lines_before += self._buffer.count(b"\n", 0, self._at)
            self._buffer, self._at = self._buffer[self._at :] + more, 0
        return len(self._buffer) - self._at

    def _line(self) -> str:
        line = self._lines_before + self._buffer.count(b"\n", 0, self._at) + 1
        return f"line {line:,}"


def _name(quoted: bytes) -> str:
    return quoted.strip(b'`"').decode(errors="replace")


def _column_names(definitions: bytes) -> list[str]:
    names, depth, starts_definition = [], 0, True
    for token in DEFINITION_TOKEN.findall(definitions):
        if starts_definition and token.upper() not in NOT_COLUMNS:
            names.append(_name(token))
        depth += (token == b"(") - (token == b")")
        starts_definition = depth == 0 and token == b","
        if depth < 0:
            break
    return names

"""Reads the statements of an SQL dump as a stream."""

import re
from collections.abc import Iterator

import pyarrow as pa

from mwhistory.load.sql import literals, values
from mwhistory.load.sql.declarations import NAME, Declaration, declared_columns, unquoted
from mwhistory.mediawiki.tables import DISPENSABLE, READ_TABLES, Rows, identify
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.errors import BadInput

MAX_ROW_BYTES = 128 << 20
# Blanks, comments and statements that fill no table may be this much more than half of what was read.
MAX_FILLER_BYTES = 32 << 20
LEAST_STATEMENT_BYTES = 64
SMALLEST_WINDOW, LARGEST_WINDOW = 1 << 16, 1 << 20
WAY_OUT = "Dump it again, or check the download."

TABLE = rb"(?:(" + NAME + rb")\.)?(" + NAME + rb")"
COMMENT = re.compile(rb"\s*+(?:\xef\xbb\xbf|(?:--|#)[^\n]*+(?:\n|\Z)|/\*.*?\*/|;)", re.S)
BLANK = re.compile(rb"\s+")
# Triggers and routines, whose own statements fill no table.
ROUTINES = re.compile(rb"DELIMITER[ \t]+(?:;[ \t\r]*\n|.*?\n[ \t]*DELIMITER[ \t]+;(?![^\s]))", re.I | re.S)
INSERT = re.compile(
    rb"(?:INSERT|REPLACE)(?:\s+(?:IGNORE|DELAYED|LOW_PRIORITY|HIGH_PRIORITY))*\s+(?:INTO\s+)?"
    + TABLE
    + rb"\s*(?:\(([^()']*)\)\s*)?VALUES?\b",
    re.I,
)
CREATE = re.compile(
    rb"CREATE\s+(?:OR\s+REPLACE\s+)?TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?" + TABLE + rb"\s*\((.*)", re.I | re.S
)
DATABASE = re.compile(rb"(?:--|#) (?:Host: .*)?Database: (\S+)|USE\s+(" + NAME + rb")", re.I)
OPENING = re.compile(rb"-- (?:MySQL|MariaDB) dump|SET @OLD_(?:SQL_MODE|CHARACTER_SET_CLIENT) ?=")
CLOSING = re.compile(rb"-- Dump completed|SET (?:SQL_MODE|CHARACTER_SET_CLIENT) ?= ?(?:IFNULL\()?@OLD_")
SET_NAMES = re.compile(rb"SET NAMES '?(\w+)", re.I)
SET_MODE = re.compile(rb"""\bSQL_MODE ?= ?['"]([\w,]*)""", re.I)
WITH_ESCAPES, WITHOUT_ESCAPES = literals.Grammar(True), literals.Grammar(False)


class SqlDump:
    """The files of a dump in several parts share `declared`, and may name their database in their own names."""

    def __init__(self, stream: Stream, database: str = "", declared: dict[str, Declaration] | None = None) -> None:
        self._stream = stream
        self._buffer = b""
        self._at = 0
        self._lines_before = 0
        self._declared = {} if declared is None else declared
        self._database = database
        self._client_charset = "utf8"
        self._grammar = WITH_ESCAPES
        self._not_plain: set[str] = set()
        self._bytes_read = self._filler_bytes = 0

    def __iter__(self) -> Iterator[Rows]:
        unfinished = False
        while self._fill(SMALLEST_WINDOW):
            if insert := INSERT.match(self._buffer, self._at):
                self._count_filler(-4 * LEAST_STATEMENT_BYTES)
                yield from self._insert(insert)
                continue
            text = self._next_text()
            self._count_filler(max(len(text), LEAST_STATEMENT_BYTES))
            if create := CREATE.match(text):
                self._count_filler(-len(text) - 16 * LEAST_STATEMENT_BYTES)
                name = unquoted(create[2])
                self._declared[name] = declared_columns(create[3])
                if found := identify(name, list(self._declared[name])):
                    yield Rows(unquoted(create[1] or b"") or self._database, *found, {})
            elif database := DATABASE.match(text.lstrip()):
                self._database = unquoted(database[1] or database[2])
            elif re.match(rb"(INSERT|REPLACE)\s+INTO|LOAD\s+DATA", text, re.I):
                raise BadInput(
                    f"has rows that are not in an INSERT with VALUES ({self._line()}). Dump it as plain SQL."
                )
            elif len(text) < SMALLEST_WINDOW:
                unfinished = bool(unfinished or OPENING.search(text)) and not CLOSING.search(text)
                self._heed_settings(text)
        if unfinished:
            raise BadInput(f"is cut short: it ends ({self._line()}) before the dump's closing lines. {WAY_OUT}")

    def _heed_settings(self, text: bytes) -> None:
        if names := SET_NAMES.search(text):
            self._client_charset = names[1].decode().lower()
        if mode := SET_MODE.search(text):
            self._grammar = WITHOUT_ESCAPES if b"NO_BACKSLASH_ESCAPES" in mode[1].upper() else WITH_ESCAPES
        elif re.search(rb"SET sql_mode ?= ?@", text, re.I):
            self._grammar = WITH_ESCAPES

    def _next_text(self) -> bytes:
        """The next comment, or statement other than an INSERT."""
        size = SMALLEST_WINDOW
        while True:
            available = self._fill(size)
            if routines := ROUTINES.match(self._buffer, self._at):
                self._at = routines.end()
                return b""
            match = COMMENT.match(self._buffer, self._at) or BLANK.match(self._buffer, self._at)
            if not match and self._buffer[self._at : self._at + 9].upper() != b"DELIMITER":
                match = self._grammar.statement.match(self._buffer, self._at)
            if match:
                self._at = match.end()
                return match[0]
            if available < size:
                raise BadInput(f"ends inside a statement ({self._line()}), so the dump is incomplete. {WAY_OUT}")
            size = self._grown(size)

    def _insert(self, insert: re.Match[bytes]) -> Iterator[Rows]:
        name, database = unquoted(insert[2]), unquoted(insert[1] or b"") or self._database
        declared = self._declared.get(name, {})
        names = [unquoted(each) for each in re.findall(NAME, insert[3])] if insert[3] else list(declared)
        found = identify(name, names or None)
        if found and not names and found[1] not in DISPENSABLE:
            raise BadInput(
                f"does not name the columns of `{name}` ({self._line()}). "
                "Dump it without --no-create-info, or with --complete-insert."
            )
        wanted = [index for index, column in enumerate(names) if found and column in READ_TABLES[found[1]]]
        charsets = declared if self._client_charset.startswith("utf8") else dict.fromkeys(names, "binary")
        self._at = insert.end()
        size = SMALLEST_WINDOW
        while True:
            available = self._fill(size)
            window, columns = self._split(name, self._buffer[self._at : self._at + size], insert[0], len(names), wanted)
            if not window.consumed:
                if available < size:
                    raise BadInput(
                        f"ends inside an INSERT into `{name}` ({self._line()}), so the dump is incomplete. {WAY_OUT}"
                    )
                size = self._grown(size)
                continue
            if found and columns:
                yield Rows(
                    database, *found, {names[i]: each for i, each in zip(wanted, columns, strict=True)}, charsets
                )
            self._at += window.consumed
            if window.statement_ended:
                return
            size = min(size * 4, LARGEST_WINDOW)

    def _split(
        self, table: str, data: bytes, header: bytes, width: int, wanted: list[int]
    ) -> tuple[values.Window | literals.Window, list[pa.Array]]:
        """The fast way, until it meets a spelling in this table that it does not know. It takes 30 times its window."""
        is_plain = table not in self._not_plain and self._grammar.has_escapes and len(data) <= LARGEST_WINDOW
        try:
            window = values.scan(data, header) if is_plain else literals.scan(data, header, self._grammar)
            has_rows = wanted and data[: window.consumed].strip(b"; \t\r\n")
            return window, window.columns(width, wanted) if has_rows else []
        except values.Malformed as error:
            if not is_plain:
                raise BadInput(f"is damaged in `{table}`, at or after {self._line()}: {error}. {WAY_OUT}") from None
        self._not_plain.add(table)
        return self._split(table, data, header, width, wanted)

    def _grown(self, size: int) -> int:
        if size >= MAX_ROW_BYTES:
            raise BadInput(f"has a row or statement of over {MAX_ROW_BYTES >> 20} MiB ({self._line()}). {WAY_OUT}")
        return min(size * 4, MAX_ROW_BYTES)

    def _fill(self, size: int) -> int:
        """Have `size` unread bytes at hand, or all that are left. Says how many there are."""
        if len(self._buffer) - self._at < size and (more := self._stream.read(max(size, LARGEST_WINDOW))):
            self._lines_before += self._buffer.count(b"\n", 0, self._at)
            self._buffer, self._at = self._buffer[self._at :] + more, 0
            self._bytes_read += len(more)
            sample = more[::61]
            if len(sample.translate(None, b" \t\r\n\v\f")) * 20 < len(sample):
                self._count_filler(len(more))
        return len(self._buffer) - self._at

    def _count_filler(self, size: int) -> None:
        self._filler_bytes = max(self._filler_bytes + size, 0)
        if self._filler_bytes > MAX_FILLER_BYTES + self._bytes_read // 2:
            raise BadInput(
                f"is mostly blanks, comments or statements without rows ({self._line()}), "
                f"past the limit of {MAX_FILLER_BYTES >> 20} MiB of them. {WAY_OUT}"
            )

    def _line(self) -> str:
        line = self._lines_before + self._buffer.count(b"\n", 0, self._at) + 1
        return f"line {line:,}"

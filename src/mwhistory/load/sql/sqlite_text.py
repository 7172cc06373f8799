"""Turns the text that sqlite3's .dump writes back into a database, with only the tables that are read."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from mwhistory.load.sql.dump import MAX_ROW_BYTES, WAY_OUT
from mwhistory.mediawiki.tables import identify
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.errors import BadInput

START = re.compile(rb"(/\*.*?\*/\s*)?(PRAGMA foreign_keys=OFF;\s*)?BEGIN TRANSACTION;\s*(CREATE|PRAGMA)")
OF_A_TABLE = re.compile(rb"""\s*(?:CREATE TABLE(?: IF NOT EXISTS)?|INSERT INTO)\s+(?:/\*.*?\*/)?["'`\[]?(\w+)""")
LITERAL = re.compile(rb"'((?:[^']|'')*+)'")
ESCAPE = re.compile(r"\\(?:\\|u?([0-9a-fA-F]{4}))")
# A dump is a file from elsewhere, so it may fill its own tables and do nothing else.
ALLOWED = {
    sqlite3.SQLITE_CREATE_TABLE, sqlite3.SQLITE_CREATE_INDEX, sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE,
    sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_TRANSACTION,
}  # fmt: skip


def restore(stream: Stream, file: Path) -> None:
    with closing(sqlite3.connect(file)) as db:
        db.executescript("pragma journal_mode = off; pragma synchronous = off")
        db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_ROW_BYTES)
        # From 3.50 on, a text with a control character is written with this.
        db.create_function("unistr", 1, lambda text: ESCAPE.sub(lambda found: chr(int(found[1] or "5c", 16)), text))
        db.set_authorizer(lambda action, *_: sqlite3.SQLITE_OK if action in ALLOWED else sqlite3.SQLITE_DENY)
        is_whole = False
        for line, statement in _statements(stream):
            is_whole = statement.rstrip().endswith(b"COMMIT;")
            if (table := OF_A_TABLE.match(statement)) and identify(table[1].decode(), None):
                try:
                    db.execute(_as_text(statement))
                except (sqlite3.Error, ValueError) as error:
                    cause = str(error).rstrip(".")
                    raise BadInput(
                        f"is the text of sqlite3's .dump, and has a fault in line {line:,}: {cause}. {WAY_OUT}"
                    ) from None
        if not is_whole:
            raise BadInput(f"is cut short: it is the text of sqlite3's .dump, and ends before its COMMIT. {WAY_OUT}")
        db.commit()


def _statements(stream: Stream) -> Iterator[tuple[int, bytes]]:
    held, size, quotes = list[bytes](), 0, 0
    for number, line in enumerate(iter(lambda: stream.readline(MAX_ROW_BYTES), b""), 1):
        held.append(line)
        size, quotes = size + len(line), quotes + line.count(b"'")
        if size >= MAX_ROW_BYTES:
            raise BadInput(f"has a row or statement of over {MAX_ROW_BYTES >> 20} MiB (line {number:,}). {WAY_OUT}")
        # A declaration keeps its comments, in which a quote may stand alone.
        is_in_a_text = quotes % 2 and held[0].startswith(b"INSERT")
        if line.rstrip().endswith(b";") and not is_in_a_text:
            statement = b"".join(held)
            if held[0].startswith(b"INSERT") or sqlite3.complete_statement(statement.decode(errors="replace")):
                yield number, statement
                held, size, quotes = [], 0, 0


def _as_text(statement: bytes) -> str:
    """MediaWiki may have stored bytes that are no UTF-8 in a column of text."""

    def as_blob(literal: re.Match[bytes]) -> bytes:
        if literal[1].isascii():
            return literal[0]
        return b"cast(x'%s' as text)" % literal[1].replace(b"''", b"'").hex().encode()

    try:
        return statement.decode()
    except UnicodeDecodeError:
        return LITERAL.sub(as_blob, statement).decode(errors="replace")

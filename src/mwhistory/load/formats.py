"""Tells what a stream holds from its first bytes."""

import re
from enum import Enum, auto

from mwhistory.load.sql import sqlite_text
from mwhistory.load.xml.stream import PROGRESS_LINE, root_tag
from mwhistory.system.decoding.archives import ZIP, is_tar
from mwhistory.system.decoding.streams import Stream
from mwhistory.system.errors import BadInput

SQL_START = re.compile(rb"--|/\*|#|(CREATE|DROP|INSERT|REPLACE|SET|USE|LOCK|START|BEGIN)\s", re.I)
SQL_CONTENT = re.compile(rb"(CREATE TABLE|INSERT INTO)\s|-- (MySQL|MariaDB) dump|SQL Dump|-- Adminer", re.I)
NOISE = re.compile(rb"(mysqldump|mariadb-dump|pg_dump|Warning|Enter password)[^\r\n]*[\r\n]|" + PROGRESS_LINE)


class Format(Enum):
    SQL = auto()
    POSTGRESQL = auto()
    XML = auto()
    SITEINFO = auto()
    SQLITE = auto()
    SQLITE_TEXT = auto()


def is_only_a_note(name: str, stream: Stream) -> bool:
    """In an archive, a README or a style sheet may begin as SQL does."""
    return ".sql" not in name.lower() and not SQL_CONTENT.search(stream.peek(1))


def recognise(stream: Stream) -> Format:
    """Raises BadInput, with what the stream seems to be, if it is none of the formats."""
    # A shell that redirects both outputs leaves the client's warnings at the top of the dump.
    while noise := NOISE.match(stream.peek(1)):
        stream.read(noise.end())
    head = stream.peek(1).lstrip()
    if not head:
        raise BadInput("is empty. Dump it again, or check the download.")
    if head.startswith(b"SQLite format 3\0"):
        return Format.SQLITE
    if head.startswith((b"{", b"[")):
        return Format.SITEINFO
    if head.startswith(b"<"):
        if re.match(rb"<(!DOCTYPE\s+)?mediawiki\b", root_tag(head)):
            return Format.XML
        if re.search(rb"<(!doctype\s+html|html|head|body|title|h1)\b", head, re.I):
            raise BadInput(
                "is an HTML page, not a dump: probably an error page. Check the address and download it again."
            )
        raise BadInput("is XML, but not a MediaWiki export. Make one with dumpBackup.php or Special:Export.")
    if sqlite_text.START.match(head):
        return Format.SQLITE_TEXT
    if re.search(rb"-- PostgreSQL database (cluster )?dump", head[:200]):
        return Format.POSTGRESQL
    if head.startswith(ZIP) or is_tar(head):
        raise BadInput("is an archive inside another. Unpack it, and give the dump that it holds.")
    if SQL_START.match(head):
        return Format.SQL
    raise BadInput("is not a mysqldump, a MediaWiki XML export, a siteinfo or an SQLite database. Check the file.")

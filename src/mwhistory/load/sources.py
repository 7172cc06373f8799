"""Hands each file, folder or database of a load to its reader."""

import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from mwhistory.load.backups import PG_ARCHIVE, PgArchive, explaining_parts, refuse_pg_folder
from mwhistory.load.formats import Format, is_only_a_note, recognise
from mwhistory.load.reconcile.encodings import WAY_OUT as ENCODING_WAY_OUT
from mwhistory.load.reconcile.tablesets import TableSet, TableSets
from mwhistory.load.sql import sqlite_text
from mwhistory.load.sql.dump import SqlDump
from mwhistory.load.sql.folders import dump_files, is_of_mydumper, read_folder
from mwhistory.load.sql.postgresql import read_pg_dump
from mwhistory.load.xml.dump import XmlDump
from mwhistory.mediawiki.siteinfo import WAY_OUT as SITEINFO_WAY_OUT
from mwhistory.mediawiki.siteinfo import Site, read_siteinfo
from mwhistory.mediawiki.tables import Rows
from mwhistory.system.decoding.streams import Advance, Stream, members, naming, with_line_feeds
from mwhistory.system.errors import BadInput
from mwhistory.system.scratch import Scratch


def is_url(source: str) -> bool:
    return bool(re.match(r"[A-Za-z][\w+]+://", source))


def whole_folders(sources: list[str]) -> list[str]:
    """Where a shell has spelt out mydumper's folder as its files, the folder stands for them."""
    paths = {Path(each) for each in sources if not is_url(each)}
    folders = {
        each for each in {path.parent for path in paths} if is_of_mydumper(each) and {*dump_files(each)} <= paths
    }
    is_part = re.compile(r"metadata|.*-metadata|.*\.sql(\.\w+)?").fullmatch
    return list(
        dict.fromkeys(
            str(Path(each).parent) if Path(each).parent in folders and is_part(Path(each).name) else each
            for each in sources
        )
    )


class Sources:
    """What was read: tables by where they come from, the parts of an XML export, and what is known of the site."""

    def __init__(self, folder: Path, advance: Advance, keeps_texts: bool = False, cores: int | None = None) -> None:
        self.keeps_texts = keeps_texts
        self._cores = cores
        self.site = Site()
        self.xml: XmlDump | None = None
        self.sets: list[TableSet] = []
        self.names: list[str] = []
        # The sources that are live databases, as they can be named again.
        self.databases: list[str] = []
        self._exports_and_siteinfos: set[str] = set()
        self._folder = folder
        self._advance = advance
        self._tables = TableSets(folder / "tables", keeps_texts)

    def read(self, sources: list[str], siteinfo: Path | Site | None) -> None:
        if isinstance(siteinfo, Site):
            self.site = siteinfo
        elif siteinfo:
            with naming(siteinfo):
                for _, stream in members(siteinfo):
                    if recognise(stream) is not Format.SITEINFO:
                        raise BadInput(f"is not a siteinfo. {SITEINFO_WAY_OUT}")
                    self.site = read_siteinfo(stream)
        try:
            for source in whole_folders(sources):
                self._read_source(source)
        finally:
            self.sets = self._tables.close()
            if self.xml:
                self.xml.close()

    @property
    def unused(self) -> list[str]:
        used = self._exports_and_siteinfos | {each.source for each in self.sets}
        return [each for each in self.names if each not in used]

    def _read_source(self, source: str) -> None:
        if is_url(source):
            from mwhistory.system.database_url import parse_url, remembered, shown  # SQLAlchemy takes long to import.

            self.names.append(shown(parse_url(source)))
            self.databases.append(remembered(parse_url(source)))
            with naming(self.names[-1]):
                return self._add(self._database_rows(source))
        self.names.append(source)
        with naming(source), explaining_parts(Path(source)):
            if Path(source).is_dir():
                refuse_pg_folder(Path(source))
                return self._add(read_folder(Path(source), self._advance))
            found = [
                self._read_member(Path(source), member, stream)
                for member, stream in members(Path(source), self._advance)
            ]
            if not any(found):
                raise BadInput("holds no dump. Check the archive.")

    def _read_member(self, path: Path, member: str | None, stream: Stream) -> bool:
        if stream.peek(8).startswith(PG_ARCHIVE):
            raise PgArchive(path)
        try:
            kind = recognise(stream)
            site = read_siteinfo(stream) if kind is Format.SITEINFO else None
        except BadInput:
            if member is None:
                raise
            return False  # WikiTeam's archives also hold title lists, HTML pages and settings.
        if kind in (Format.SITEINFO, Format.XML):
            self._exports_and_siteinfos.add(self.names[-1])
        if site:
            self.site = self.site.completed_by(site)
        elif kind is Format.XML:
            self.xml = self.xml or XmlDump(self._folder / "xml", self.site, self.keeps_texts, self._cores)
            self.xml.read(stream)
        elif kind is Format.POSTGRESQL:
            self._add(read_pg_dump(with_line_feeds(stream)), stream.was_utf16)
        elif kind is Format.SQL:
            if member and is_only_a_note(member, stream):
                return False
            self._read_sql(stream)
        elif kind is Format.SQLITE_TEXT:
            with Scratch() as folder:
                sqlite_text.restore(
                    with_line_feeds(stream), restored := folder / f"{path.name.partition('.')[0]}.sqlite"
                )
                self._add(self._database_rows(restored))
        else:
            self._read_sqlite(path, stream)
        return True

    def _read_sql(self, stream: Stream) -> None:
        try:
            self._add(SqlDump(with_line_feeds(stream)), stream.was_utf16)
        except BadInput as error:
            # A code page of two bytes a character can swallow the quote after one.
            raise BadInput(f"{error} It is UTF-16. {ENCODING_WAY_OUT}" if stream.was_utf16 else error) from None

    def _read_sqlite(self, path: Path, stream: Stream) -> None:
        with path.open("rb") as file:
            if file.read(6) == b"SQLite":
                self.databases.append(str(path.resolve()))
                return self._add(self._database_rows(path))
        # SQLite needs a real file. It holds passwords and text, so it is unpacked outside the home.
        with Scratch() as folder:
            unpacked = folder / path.stem
            with unpacked.open("wb") as file:
                shutil.copyfileobj(stream, file)
            self._add(self._database_rows(unpacked))

    def _add(self, batches: Iterable[Rows], was_utf16: bool = False) -> None:
        for rows in batches:
            self._tables.add(rows, self.names[-1], was_utf16)

    def _database_rows(self, source: str | Path) -> Iterator[Rows]:
        from mwhistory.load.database.reader import read_database

        return read_database(source, self.keeps_texts)

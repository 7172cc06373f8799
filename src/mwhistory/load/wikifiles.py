"""Reads all the files, or the database, of one wiki into a draft of its raw tables."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow.parquet as pq

from mwhistory.errors import BadInput
from mwhistory.load.formats import Format, recognise
from mwhistory.load.idset import IdSet
from mwhistory.load.site_tables import Coverage, write_site_tables
from mwhistory.load.siteinfo import WAY_OUT as SITEINFO_WAY_OUT
from mwhistory.load.siteinfo import Site, read_siteinfo
from mwhistory.load.sqldump import Rows, SqlDump
from mwhistory.load.streams import Advance, Stream, members, naming
from mwhistory.load.tablesets import TableSet, TableSets
from mwhistory.load.writer import RawWriter
from mwhistory.load.xmldump import XmlDump

# With fewer pages than this, one revision each may well be the whole history.
PAGES_THAT_SUGGEST_LATEST_ONLY = 20


def is_url(source: str) -> bool:
    return bool(re.match(r"[A-Za-z][\w+]+://", source))


@dataclass
class WikiFiles:
    folder: Path
    advance: Advance
    warn: Callable[[str], None]
    site: Site = field(default_factory=Site)
    database: str = ""
    newest_time: str = ""
    rows: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._sets = TableSets(self.folder)
        self._xml_writer = RawWriter(self.folder / "xml")
        self._xml: XmlDump | None = None
        self._names: list[str] = []

    def read(self, sources: list[str], siteinfo: Path | None, table_prefix: str | None) -> Path:
        """Give the folder of the finished draft."""
        if siteinfo:
            with naming(siteinfo):
                for _, stream in members(siteinfo):
                    if recognise(stream) is not Format.SITEINFO:
                        raise BadInput(f"is not a siteinfo. {SITEINFO_WAY_OUT}")
                    self.site = read_siteinfo(stream)
        try:
            for source in sources:
                self._read_source(source)
        finally:
            self._sets.close()
            self._xml_writer.close()
        with naming(" + ".join(self._names)):
            tables = self._sets.choose(table_prefix)
            coverage = self._join_xml(self._xml, tables) if self._xml else self._check_tables(tables)
        tables.writer.close()
        self.database, self.rows = tables.database, dict(tables.writer.rows)
        self.newest_time = max(tables.writer.newest_time, self._xml_writer.newest_time)
        self._warn_of_gaps(tables, coverage)
        self.coverage, self._tables = coverage, tables
        return tables.writer.folder

    def describe(self, wiki: str) -> None:
        """Finish the draft. A wiki whose host is unknown goes by its name in the metrics."""
        write_site_tables(self._tables.writer, self.site.hostname or wiki, self.site.namespaces, self.coverage)
        self._tables.writer.close()

    def _read_source(self, source: str) -> None:
        if is_url(source):
            from mwhistory.database_url import parse_url, shown  # SQLAlchemy takes long to import.

            self._names.append(shown(parse_url(source)))
            with naming(self._names[-1]):
                return self._add(_database_rows(source))
        self._names.append(source)
        with naming(source):
            found = [
                self._read_member(Path(source), member, stream)
                for member, stream in members(Path(source), self.advance)
            ]
            if not any(found):
                raise BadInput("holds no dump. Check the archive.")

    def _read_member(self, path: Path, member: str | None, stream: Stream) -> bool:
        try:
            kind = recognise(stream)
            site = read_siteinfo(stream) if kind is Format.SITEINFO else None
        except BadInput:
            if member is None:
                raise
            return False  # WikiTeam's archives also hold title lists, HTML pages and settings.
        if site:
            self.site = self.site.completed_by(site)
        elif kind is Format.XML:
            self._xml = self._xml or XmlDump(self._xml_writer, self.site)
            self._xml.read(stream)
        elif kind is Format.SQL:
            self._add(iter(SqlDump(stream)))
        else:
            self._read_sqlite(path, stream)
        return True

    def _read_sqlite(self, path: Path, stream: Stream) -> None:
        with path.open("rb") as file:
            if file.read(6) == b"SQLite":
                return self._add(_database_rows(path))
        # SQLite needs a real file. It holds passwords and text, so it is unpacked outside the home.
        with tempfile.TemporaryDirectory() as folder:
            unpacked = Path(folder, path.stem)
            with unpacked.open("wb") as file:
                shutil.copyfileobj(stream, file)
            self._add(_database_rows(unpacked))

    def _add(self, batches: Iterator[Rows]) -> None:
        for rows in batches:
            self._sets.add(rows, self._names[-1])

    def _check_tables(self, tables: TableSet) -> Coverage:
        if missing := [f"`{table}`" for table in ("revision", "page") if table not in tables.sources]:
            raise BadInput(f"has no {' and no '.join(missing)} table. Dump the whole database, or add the XML export.")
        if not tables.writer.rows["revision"] + tables.writer.rows["archive"]:
            raise BadInput("has no rows in `revision`. Dump the database with its data, without --no-data.")
        if missing := [f"`{table}`" for table in ("archive", "logging", "user") if table not in tables.sources]:
            self.warn(
                f"The source has no {', '.join(missing)} table, so what that would tell is missing from the history."
            )
        if not tables.writer.rows["page"]:
            self.warn("The `page` table has no rows, so live revisions get no titles.")
        return _coverage(tables)

    def _join_xml(self, xml: XmlDump, tables: TableSet) -> Coverage:
        """Put the export's tables beside those from SQL files, which win where both have a row."""
        rows = self._xml_writer.rows
        if both := [table for table in ("revision", "logging") if rows[table] and table in tables.sources]:
            raise BadInput(f"give `{both[0]}` twice, as XML and as SQL. Load each wiki by itself, from one of the two.")
        if xml.site.wiki_db and tables.database and not xml.site.wiki_db.startswith(tables.database):
            raise BadInput(f"are of two wikis, {xml.site.wiki_db} and {tables.database}. Load each wiki by itself.")
        if not rows["revision"] + rows["logging"] + tables.writer.rows["revision"]:
            raise BadInput("has no revision and no log item. Export the wiki with its history (dumpBackup.php --full).")
        coverage = _coverage(tables)
        tables.writer.folder.mkdir(exist_ok=True)
        for table, count in rows.items():
            _append(self._xml_writer.folder / f"{table}.parquet", tables, table, count)
        self.site = self.site.completed_by(xml.site)
        if not rows["revision"] and "revision" in tables.sources:
            return coverage
        one_each = rows["revision"] == xml.pages_with_revisions
        latest_only = one_each and (xml.has_parent_ids or rows["revision"] >= PAGES_THAT_SUGGEST_LATEST_ONLY)
        self.warn(
            "An XML export cannot tell deleted revisions or registration times."
            + ("" if rows["logging"] else " Without the logging XML, moves are known only from their edit summaries.")
        )
        return coverage._replace(has_parent_ids=xml.has_parent_ids, latest_only=latest_only)

    def _warn_of_gaps(self, tables: TableSet, coverage: Coverage) -> None:
        if not self.site.namespaces:
            self.warn(
                "No siteinfo, so only the canonical English namespaces are known: a move to a localised or custom "
                "namespace may not be followed, and only namespace 0 counts as content. Give --siteinfo to mend that."
            )
        if coverage.latest_only:
            self.warn(
                "This export seems to hold only the latest revision of each page, so creation dates and first edits "
                "are left unknown. For the whole history, use a history dump (dumpBackup.php --full)."
            )
        if tables.invalid_texts:
            self.warn(
                f"{tables.invalid_texts:,} titles, names or comments are not valid UTF-8, and now hold U+FFFD. "
                "If the wiki shows them well, dump it again with --default-character-set=binary."
            )


def _coverage(tables: TableSet) -> Coverage:
    return Coverage(
        has_accounts=tables.writer.rows["user"] > 0,
        has_groups="user_groups" in tables.sources,
        has_blocks="ipblocks" in tables.sources or {"block", "block_target"} <= tables.sources.keys(),
        has_archive="archive" in tables.sources,
    )


def _append(file: Path, tables: TableSet, table: str, count: int) -> None:
    target = tables.writer.folder / file.name
    if not target.exists():
        file.rename(target)
        tables.writer.rows[table] = count
        return
    seen, key = IdSet(), f"{table}_id"
    tables.writer.rows[table] = 0
    for part in (target.rename(file.with_name("from-sql.parquet")), file):
        for batch in pq.ParquetFile(part).iter_batches():
            fresh = batch.filter([seen.add(number or 0) for number in batch[key].to_pylist()])
            tables.writer.write(table, dict(zip(fresh.schema.names, fresh.columns, strict=True)))


def _database_rows(source: str | Path) -> Iterator[Rows]:
    from mwhistory.load.database import read_database

    return read_database(source)

"""Sorts the tables of dumps and databases by the wiki they belong to, and decodes their values."""

from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.errors import BadInput
from mwhistory.load.sqldump import WAY_OUT, Rows
from mwhistory.load.tables import MEDIAWIKI_TABLES
from mwhistory.load.writer import RawWriter


@dataclass
class TableSet:
    """The tables that share a database and a prefix."""

    writer: RawWriter
    database: str
    prefix: str
    sources: dict[str, str] = field(default_factory=dict)
    invalid_texts: int = 0

    def add(self, rows: Rows, source: str) -> None:
        if (earlier := self.sources.setdefault(rows.table, source)) != source:
            raise BadInput(f"holds the table `{rows.table}`, and so does {earlier}. Load each wiki by itself.")
        if rows.columns:
            kinds = MEDIAWIKI_TABLES[rows.table]
            self.writer.write(
                rows.table, {name: self._decoded(each, name, kinds[name]) for name, each in rows.columns.items()}
            )

    def _decoded(self, values: pa.Array, name: str, kind: str) -> pa.Array:
        if kind in ("long", "flag"):
            try:
                numbers = values.view(pa.string()).cast(pa.int64())
            except (pa.ArrowInvalid, UnicodeDecodeError):
                raise BadInput(f"has a value of {name} that is not a whole number. {WAY_OUT}") from None
            return numbers if kind == "long" else pc.not_equal(numbers, 0)
        if kind == "bytes":
            return values
        try:
            return values.cast(pa.string())
        except pa.ArrowInvalid:
            # Old versions cut comments by bytes, inside a character.
            texts = [each and each.decode(errors="replace") for each in values.to_pylist()]
            self.invalid_texts += sum("\ufffd" in (each[:-1] if "comment" in name else each) for each in texts if each)
            return pa.array(texts, pa.string())


class TableSets:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._sets: list[TableSet] = []

    def add(self, rows: Rows, source: str) -> None:
        self._find(rows.database, rows.prefix).add(rows, source)

    def choose(self, prefix: str | None) -> TableSet:
        """The one wiki among the tables. The others are backups or extensions' tables with similar names."""
        wikis = [each for each in self._sets if {"revision", "page"} <= each.sources.keys()]
        if prefix is not None:
            wikis = [each for each in self._sets if each.prefix == prefix.lower()]
            if not wikis:
                raise BadInput(f"has no table with the prefix {prefix!r}. Check --table-prefix.")
        if len(wikis) > 1:
            found = " and ".join(f"`{each.database}.{each.prefix}*`" for each in wikis)
            raise BadInput(f"holds more than one wiki: {found}. Load each by itself, or choose with --table-prefix.")
        chosen = max(wikis or self._sets, key=lambda each: len(each.sources), default=None) or self._find("", "")
        for other in self._sets:
            if (
                other.prefix == chosen.prefix
                and other is not chosen
                and {*other.sources.values()} - {*chosen.sources.values()}
            ):
                raise BadInput(
                    f"are of two databases, {chosen.database} and {other.database}. Load each wiki by itself."
                )
        return chosen

    def close(self) -> None:
        for each in self._sets:
            each.writer.close()

    def _find(self, database: str, prefix: str) -> TableSet:
        for each in self._sets:
            if each.prefix == prefix and (each.database == database or not (each.database and database)):
                each.database = each.database or database
                return each
        self._sets.append(TableSet(RawWriter(self._folder / str(len(self._sets))), database, prefix))
        return self._sets[-1]

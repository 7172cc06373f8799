"""Sorts the tables of dumps and databases by where they come from, and decodes their values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.reconcile.encodings import WESTERN, Column, Mend, Samples, is_not_ascii, undone
from mwhistory.load.reconcile.texts import heads_of, whole_texts
from mwhistory.load.texts.spool import Spool
from mwhistory.mediawiki.tables import TABLES, Rows
from mwhistory.system.decoding.streams import naming
from mwhistory.system.errors import BadInput


@dataclass(eq=False)
class TableSet:
    """The tables of one source that share a database and a prefix."""

    writer: RawWriter
    source: str
    database: str
    prefix: str
    tables: set[str] = field(default_factory=set)
    samples: Samples = field(default_factory=Samples)
    invalid_texts: int = 0
    texts_read_as_western: int = 0
    spool: Spool | None = None

    def add(self, rows: Rows) -> None:
        if rows.table == "text":
            if self.spool is not None and "old_text" in rows.columns:
                self.spool.add(whole_texts(rows.columns))
            columns = heads_of(rows.columns) if "old_text" in rows.columns else {}
            rows = rows._replace(
                table="text_heads", columns=columns, charsets={"head": rows.charsets.get("old_text", "")}
            )
        self.tables.add(rows.table)
        if rows.columns:
            self.writer.write(rows.table, {name: self._decoded(rows, name) for name in rows.columns})

    def mend_text(self, warn: Callable[[str], None]) -> None:
        with naming(self.source):
            mends = self.samples.mends(warn)
            for table in {table for table, _ in mends}:
                self.writer.replace(table, self._mended(table, mends))

    def mended_page_text(self, text: bytes) -> bytes | None:
        code_page = self.samples.code_page or ("western" if self._has_texts_as_latin1 else None)
        mended = undone(text, code_page) if code_page else None
        return text if mended is None and not self.samples.code_page else mended

    @property
    def _has_texts_as_latin1(self) -> bool:
        return self.samples.charsets.get(("text_heads", "head")) == "latin1"

    def _decoded(self, rows: Rows, name: str) -> pa.Array:
        values, kind = rows.columns[name], TABLES[rows.table][name]
        if kind in ("long", "flag"):
            numbers = _numbers(values, name)
            return numbers if kind == "long" else pc.not_equal(numbers, 0)
        charset = rows.charsets.get(name, "")
        if kind != "time":
            self.samples.add((rows.table, name), values, charset)
        if kind == "bytes":
            return values
        try:
            return values.cast(pa.string())
        except pa.ArrowInvalid:
            texts = [each and self._text(each, name, rows.charsets.get(name) == "") for each in values.to_pylist()]
            return pa.array(texts, pa.string())

    def _text(self, value: bytes, name: str, may_be_latin1: bool) -> str:
        text = value.decode(errors="replace")
        # Old versions cut comments by bytes, inside a character.
        if "\ufffd" not in (text[:-1] if "comment" in name else text) or "\ufffd".encode() in value:
            return text
        self.invalid_texts += not may_be_latin1
        self.texts_read_as_western += may_be_latin1
        return "".join(WESTERN[byte] for byte in value) if may_be_latin1 else text

    def _mended(self, table: str, mends: dict[Column, Mend]) -> Iterator[pa.RecordBatch]:
        for batch in pq.ParquetFile(self.writer.path(table)).iter_batches():
            for index, name in enumerate(batch.schema.names):
                if mend := mends.get((table, name)):
                    batch = batch.set_column(index, name, _mended_column(batch[name], mend))
            yield batch


def _numbers(values: pa.Array, name: str) -> pa.Array:
    try:
        return values.view(pa.string()).cast(pa.int64())
    except (pa.ArrowInvalid, UnicodeDecodeError):
        pass
    try:  # A flag may be written as a bit, and a number with a sign.
        return pa.array([each and int({b"\0": 0, b"\1": 1}.get(each, each)) for each in values.to_pylist()], pa.int64())
    except (ValueError, OverflowError, TypeError):
        raise BadInput(
            f"has a value of {name} that is not a whole number. Dump it again, or check the download."
        ) from None


def _mended_column(values: pa.Array, mend: Mend) -> pa.Array:
    damaged = is_not_ascii(values).fill_null(False)
    mended = [mend(each) for each in values.filter(damaged).cast(pa.binary()).to_pylist()]
    texts = [each if values.type == pa.binary() else each.decode(errors="replace") for each in mended]
    return pc.replace_with_mask(values, damaged, pa.array(texts, values.type))


class TableSets:
    def __init__(self, folder: Path, keeps_texts: bool = False) -> None:
        self._keeps_texts = keeps_texts
        self._folder = folder
        self._sets: dict[tuple[str, str, str], TableSet] = {}

    def add(self, rows: Rows, source: str, was_utf16: bool = False) -> None:
        key = source, rows.database, rows.prefix
        if key not in self._sets:
            self._sets[key] = TableSet(RawWriter(self._folder / str(len(self._sets))), *key, samples=Samples(was_utf16))
        if self._keeps_texts and rows.table == "text" and self._sets[key].spool is None:
            self._sets[key].spool = Spool(self._folder)
        self._sets[key].add(rows)

    def close(self) -> list[TableSet]:
        for each in self._sets.values():
            each.writer.close()
        return list(self._sets.values())

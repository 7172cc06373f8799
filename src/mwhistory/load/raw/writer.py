"""Writes one wiki's raw tables, a batch at a time."""

import shutil
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mwhistory.mediawiki.tables import TABLES, arrow_schema
from mwhistory.mediawiki.times import DAY, to_digits
from mwhistory.system.errors import BadInput

MAX_FIELD_BYTES = 4 << 20
# MediaWiki's own columns hold no more than the first. A few values may all the same.
USUAL_FIELD_BYTES, MAX_UNUSUAL_BYTES = 64 << 10, 64 << 20
ROW_GROUP_ROWS, ROW_GROUP_BYTES = 50_000, 32 << 20
EVENT_TIMES = {"rev_timestamp", "ar_timestamp", "log_timestamp"}


class RawWriter:
    """Columns that a source lacks become null, and columns that are not in `TABLES` are never written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.rows: Counter[str] = Counter()
        self.newest_time = ""
        self._files: dict[str, pq.ParquetWriter] = {}
        self._waiting: dict[str, list[pa.Table]] = {}
        self._waiting_rows: Counter[str] = Counter()
        self._waiting_bytes: Counter[str] = Counter()
        self._unusual_bytes = 0

    def write(self, table: str, columns: Mapping[str, Any]) -> None:
        size = len(next(iter(columns.values())))
        schema = arrow_schema(table)
        arrays = [
            self._typed(columns[field.name], field) if field.name in columns else pa.nulls(size, field.type)
            for field in schema
        ]
        batch = pa.table(arrays, schema=schema)
        for name in EVENT_TIMES & TABLES[table].keys():
            times = batch[name].filter(pc.match_substring_regex(batch[name], r"^20\d\d(0[1-9]|1[0-2])\d{8}$"))
            times = times.filter(pc.less(times, to_digits(int(time.time()) + DAY)))
            self.newest_time = max(self.newest_time, pc.max(times).as_py() or "")
        self.rows[table] += size
        self._waiting.setdefault(table, []).append(batch)
        self._waiting_rows[table] += size
        self._waiting_bytes[table] += batch.get_total_buffer_size()
        if self._waiting_rows[table] >= ROW_GROUP_ROWS or self._waiting_bytes[table] >= ROW_GROUP_BYTES:
            self._flush(table)

    def write_rows(self, table: str, names: list[str], rows: list[Any]) -> None:
        if rows:
            self.write(table, dict(zip(names, zip(*rows, strict=True), strict=True)))

    def path(self, table: str) -> Path:
        return self.folder / f"{table}.parquet"

    def replace(self, table: str, batches: Iterable[pa.RecordBatch]) -> None:
        """Write a finished table anew. The batches may be read from its present file."""
        draft = RawWriter(self.folder / "rewritten")
        for batch in batches:
            draft.write(table, dict(zip(batch.schema.names, batch.columns, strict=True)))
        self.take(table, draft)
        shutil.rmtree(draft.folder, ignore_errors=True)

    def take(self, table: str, other: "RawWriter") -> None:
        """Make another writer's table this one's."""
        other.close()
        self.folder.mkdir(parents=True, exist_ok=True)
        self.path(table).unlink(missing_ok=True)
        if other.path(table).exists():
            other.path(table).rename(self.path(table))
        self.rows[table] = other.rows[table]
        self.newest_time = max(self.newest_time, other.newest_time)

    def close(self) -> None:
        for table in list(self._waiting):
            self._flush(table)
        while self._files:
            self._files.popitem()[1].close()

    def _flush(self, table: str) -> None:
        if table not in self._files:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._files[table] = pq.ParquetWriter(
                self.path(table), arrow_schema(table), use_dictionary=False, write_statistics=False
            )
        self._files[table].write_table(pa.concat_tables(self._waiting.pop(table)))
        del self._waiting_rows[table], self._waiting_bytes[table]

    def _typed(self, values: Any, field: pa.Field) -> pa.Array:
        is_arrow = isinstance(values, pa.Array | pa.ChunkedArray)
        array = values.cast(field.type) if is_arrow else pa.array(values, field.type)
        if field.type not in (pa.string(), pa.binary()) or array.nbytes <= USUAL_FIELD_BYTES:
            return array
        sizes = pc.binary_length(array)
        if (largest := pc.max(sizes).as_py() or 0) > MAX_FIELD_BYTES:
            raise BadInput(f"has a value of {field.name} over {MAX_FIELD_BYTES >> 20} MiB, which no wiki stores.")
        if largest > USUAL_FIELD_BYTES:
            self._unusual_bytes += pc.sum(sizes.filter(pc.greater(sizes, USUAL_FIELD_BYTES))).as_py()
        if self._unusual_bytes > MAX_UNUSUAL_BYTES:
            raise BadInput(
                f"has values of {field.name} over {USUAL_FIELD_BYTES >> 10} KiB, which MediaWiki cannot store, and "
                f"together they pass the limit of {MAX_UNUSUAL_BYTES >> 20} MiB. Check the file."
            )
        return array

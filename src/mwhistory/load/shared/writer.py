"""Writes one wiki's raw tables, a batch at a time."""

import shutil
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mwhistory.errors import BadInput
from mwhistory.load.shared.tables import TABLES, arrow_schema

MAX_FIELD_BYTES = 4 << 20
ROW_GROUP_ROWS = 50_000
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

    def write(self, table: str, columns: Mapping[str, Any]) -> None:
        size = len(next(iter(columns.values())))
        schema = arrow_schema(table)
        arrays = [
            _typed(columns[field.name], field) if field.name in columns else pa.nulls(size, field.type)
            for field in schema
        ]
        batch = pa.table(arrays, schema=schema)
        for name in EVENT_TIMES & TABLES[table].keys():
            times = batch[name].filter(pc.match_substring_regex(batch[name], r"^20\d\d(0[1-9]|1[0-2])\d{8}$"))
            self.newest_time = max(self.newest_time, pc.max(times).as_py() or "")
        self.rows[table] += size
        self._waiting.setdefault(table, []).append(batch)
        self._waiting_rows[table] += size
        if self._waiting_rows[table] >= ROW_GROUP_ROWS:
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
        del self._waiting_rows[table]


def _typed(values: Any, field: pa.Field) -> pa.Array:
    array = values.cast(field.type) if isinstance(values, pa.Array | pa.ChunkedArray) else pa.array(values, field.type)
    is_text = field.type in (pa.string(), pa.binary())
    if is_text and array.nbytes > MAX_FIELD_BYTES and (pc.max(pc.binary_length(array)).as_py() or 0) > MAX_FIELD_BYTES:
        raise BadInput(f"has a value of {field.name} over {MAX_FIELD_BYTES >> 20} MiB, which no wiki stores.")
    return array

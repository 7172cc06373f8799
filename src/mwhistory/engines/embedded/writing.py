"""One table while it is written: by one query, in slices, or by Python workers."""

from contextlib import closing
from pathlib import Path

import duckdb

from mwhistory.engines.embedded.parquet import FOR_GOOD, copy, storable
from mwhistory.engines.embedded.slices import Slicer, whole
from mwhistory.engines.embedded.sql import quoted
from mwhistory.engines.embedded.workers import Dealer, Mapping
from mwhistory.engines.interface import Select

BATCH_ROWS = 25_000


class Writing:
    def __init__(self, connection: duckdb.DuckDBPyConnection, folder: Path, scratch: Path, memory: int) -> None:
        self._connection = connection
        self._folder = folder
        self._scratch = scratch / folder.name
        self._memory = memory
        self._in_parts: Dealer | Slicer | None = None

    @property
    def share_done(self) -> float:
        return self._in_parts.share_done if self._in_parts else max(0, self._connection.query_progress()) / 100

    def cancel(self) -> None:
        if self._in_parts:
            self._in_parts.is_stopped = True
        self._connection.interrupt()

    def map(self, mapping: Mapping, workers: int, is_large: bool) -> None:
        with closing(Slicer(self._connection, Select(""), self._memory, self._scratch)) as slicer:
            parts = slicer.cut(mapping.queries, mapping.key) if mapping.key and is_large else [mapping.queries]
            order = f"order by {mapping.key}" if mapping.key else ""
            queries = (f"select * from ({' union all by name '.join(each)}) {order}" for each in parts)
            readers = (self._connection.sql(each).to_arrow_reader(BATCH_ROWS) for each in queries)
            self._in_parts = Dealer(mapping, readers)
            self._in_parts.write(self._folder, workers)

    def partition(self, select: Select, columns: list[str]) -> dict[str, str] | None:
        """Gives the columns' types, or None if there are no rows: no partition would then keep the other columns."""
        sql, types = storable(self._connection, whole(select))
        copy(self._connection, sql, self._folder, f"{FOR_GOOD}, partition_by ({', '.join(map(quoted, columns))})")
        if not any(self._folder.iterdir()):
            return None
        return {name: types[name].replace("VARCHAR", "string") for name in columns}

    def select(self, select: Select, is_large: bool) -> None:
        can_be_sliced = select.slicing.sliced_by or any(each.slicing.sliced_by for each in select.ephemerals)
        if not (is_large and can_be_sliced):
            try:
                sql = storable(self._connection, whole(select)).sql
                copy(self._connection, sql, self._folder / "part-0.parquet", FOR_GOOD)
                return
            except duckdb.OutOfMemoryException:
                if not can_be_sliced:
                    raise
        with closing(Slicer(self._connection, select, self._memory, self._scratch)) as self._in_parts:
            self._in_parts.write(self._folder)

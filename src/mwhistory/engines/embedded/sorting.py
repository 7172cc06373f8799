"""Brings the rows of several queries together, in the order of their `component`."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from mwhistory.engines.embedded.parquet import QUICK, copy, storable
from mwhistory.engines.embedded.slices import in_slice, write_in_slices
from mwhistory.engines.embedded.sql import of_file
from mwhistory.engines.interface import Select, Slicing


def by_component(queries: list[str]) -> str:
    return f"from {_union(queries)} order by component"


def sorted_on_disk(
    connection: DuckDBPyConnection, queries: list[str], scratch: Path, batch_rows: int
) -> Iterator[pa.RecordBatch]:
    """Through files, so that each query, each slice's sort and the reader have all the memory in turn."""
    with TemporaryDirectory(dir=scratch) as folder:
        (slices := Path(folder, "slices")).mkdir()
        parts = [Path(folder, f"{number}.parquet") for number in range(len(queries))]
        for sql, part in zip(queries, parts, strict=True):
            copy(connection, storable(connection, sql).sql, part, QUICK)
        rows = _union([of_file(str(each)) for each in parts])
        select = Select(f"from {rows} where {in_slice('component')} order by component", Slicing(rows, "component"))
        list(write_in_slices(connection, select, slices, f"{QUICK}, preserve_order true"))
        for path in sorted(slices.iterdir()):
            with pq.ParquetFile(path, pre_buffer=False) as file:
                yield from file.iter_batches(batch_rows, use_threads=False)


def _union(queries: list[str]) -> str:
    return f"({' union all by name '.join(queries)})"

"""Runs a Python model's function over a query's rows, a chunk at a time, in the pool of worker processes."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from mwhistory.engines.interface import BatchFunction
from mwhistory.reconstruct.batches.arrow import applied, whole_components
from mwhistory.system.processes import Workers

ROW_GROUP_ROWS, ROW_GROUP_BYTES = 60_000, 32 << 20


@dataclass(frozen=True)
class Mapping:
    """A function over the rows of queries, yet to be run."""

    queries: list[str]
    function: BatchFunction
    schema: pa.Schema
    # Whether the rows of one `component` must come together. Otherwise there is one query.
    is_by_component: bool = False
    can_be_shared: bool = True
    rows_at_once: int | None = None


def write_mapped(
    mapping: Mapping, batches: Iterable[pa.RecordBatch], file: Path, workers: Workers | None, check: Callable[[], None]
) -> None:
    """Without workers, this process does the work. `check` raises if the build was stopped."""
    results = _in_workers(mapping, batches, workers) if workers and mapping.can_be_shared else mapping.function(batches)
    waiting: list[pa.RecordBatch] = []
    rows = size = 0
    options = {"store_schema": False, "use_dictionary": False, "write_statistics": ["wiki_db", "row_kind"]}
    options |= {"compression": "zstd", "compression_level": 1}
    with pq.ParquetWriter(file, mapping.schema, **options) as writer:
        for batch in results:
            check()
            waiting.append(batch)
            rows, size = rows + len(batch), size + batch.nbytes
            if rows >= ROW_GROUP_ROWS or size >= ROW_GROUP_BYTES:
                writer.write_table(pa.Table.from_batches(waiting, mapping.schema))
                waiting, rows, size = [], 0, 0
        if waiting:
            writer.write_table(pa.Table.from_batches(waiting, mapping.schema))


def _in_workers(mapping: Mapping, batches: Iterable[pa.RecordBatch], workers: Workers) -> Iterator[pa.RecordBatch]:
    ahead: deque[Future[list[pa.RecordBatch]]] = deque()
    try:
        for chunk in whole_components(batches) if mapping.is_by_component else batches:
            ahead.append(workers.submit(applied, mapping.function, chunk))
            while ahead and (ahead[0].done() or len(ahead) > 2 * workers.count):
                yield from ahead.popleft().result()
        while ahead:
            yield from ahead.popleft().result()
    finally:
        for each in ahead:
            each.cancel()

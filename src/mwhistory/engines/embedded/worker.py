"""One core's share of a Python model: from a function and Arrow batches on standard input, to a Parquet file.

It ends with its input, and so with the build, however that ends.
"""

import pickle
import sys
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from mwhistory.engines.interface import BatchFunction
from mwhistory.system.processes import WithoutPandas

ROW_GROUP_ROWS = 60_000


def write_share(function: BatchFunction, batches: Iterable[pa.RecordBatch], schema: pa.Schema, file: Path) -> None:
    waiting: list[pa.RecordBatch] = []
    with pq.ParquetWriter(
        file, schema, store_schema=False, use_dictionary=False, write_statistics=["wiki_db"]
    ) as writer:
        for batch in function(batches):
            waiting.append(batch)
            if sum(map(len, waiting)) >= ROW_GROUP_ROWS:
                writer.write_table(pa.Table.from_batches(waiting, schema))
                waiting.clear()
        if waiting:
            writer.write_table(pa.Table.from_batches(waiting, schema))


if __name__ == "__main__":
    sys.meta_path.insert(0, WithoutPandas())
    job, columns, target = pickle.load(sys.stdin.buffer)
    write_share(job, pa.ipc.open_stream(sys.stdin.buffer), columns, target)

"""Copies a Parquet file without the rows of some wikis."""

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mwhistory import storage


def wiki_column(schema: pa.Schema) -> str | None:
    return next((name for name in ("wiki_db", "project") if name in schema.names), None)


def has_rows_of(location: str, names: set[str]) -> bool:
    with storage.reading(location) as file:
        parquet = pq.ParquetFile(file)
        column = wiki_column(parquet.schema_arrow)
        batches = parquet.iter_batches(columns=[column]) if column else ()
        return any(names & {*batch[0].unique().to_pylist()} for batch in batches)


def copy_without(source: str, target: str, names: set[str]) -> None:
    """`names` are of wikis and of their projects. A file that has no column for them is copied whole."""
    with storage.reading(source) as file, storage.creating(target) as copy:
        parquet = pq.ParquetFile(file, coerce_int96_timestamp_unit="us")
        column = wiki_column(parquet.schema_arrow)
        with pq.ParquetWriter(copy, parquet.schema_arrow, compression="zstd", store_schema=False) as writer:
            for batch in parquet.iter_batches():
                if column:
                    is_named = pc.is_in(batch[column].cast(pa.string()), pa.array(sorted(names)))
                    batch = batch.filter(pc.invert(is_named))
                if len(batch):
                    writer.write_batch(batch)

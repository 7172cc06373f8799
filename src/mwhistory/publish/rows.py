"""Copies a Parquet file without the rows of one wiki."""

from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mwhistory.system import storage

REDUCED = "mediawiki_history_reduced"


class Names(NamedTuple):
    """A wiki's project may be another wiki's name, so each counts only where its kind is meant."""

    wiki: str
    projects: set[str]

    @property
    def partitions(self) -> set[str]:
        return {f"wiki_db={self.wiki}", *(f"project={each}" for each in self.projects)}

    def is_in_verdict(self, verdict: dict[str, str]) -> bool:
        return verdict["wiki_db"] in (self.projects if verdict["dataset"] == REDUCED else {self.wiki})

    def are_in(self, batch: pa.RecordBatch) -> pa.Array:
        """The check's tables have projects under `wiki_db`, in their rows on the reduced dataset."""
        columns = {name: batch[name].cast(pa.string()) for name in _naming_columns(batch.schema)}
        if not columns:
            return pa.repeat(False, len(batch))
        names = next(iter(columns.values()))
        as_project = pc.is_in(names, pa.array(self.projects, pa.string()))
        if "wiki_db" not in columns:
            return as_project
        as_wiki = pc.is_in(names, pa.array([self.wiki]))
        if "dataset" not in columns:
            return as_wiki
        return pc.if_else(pc.is_in(columns["dataset"], pa.array([REDUCED])), as_project, as_wiki)


def has_rows_of(location: str, names: Names) -> bool:
    with storage.reading(location) as file:
        parquet = pq.ParquetFile(file)
        columns = _naming_columns(parquet.schema_arrow)
        return bool(columns) and any(names.are_in(each).true_count for each in parquet.iter_batches(columns=columns))


def copy_without(source: str, target: str, names: Names) -> None:
    with storage.reading(source) as file, storage.creating(target) as copy:
        parquet = pq.ParquetFile(file, coerce_int96_timestamp_unit="us")
        with pq.ParquetWriter(copy, parquet.schema_arrow, compression="zstd", store_schema=False) as writer:
            for batch in parquet.iter_batches():
                if kept := batch.filter(pc.invert(names.are_in(batch))):
                    writer.write_batch(kept)


def _naming_columns(schema: pa.Schema) -> list[str]:
    wanted = ("wiki_db", "dataset") if "wiki_db" in schema.names else ("project",)
    return [each for each in wanted if each in schema.names]

"""DuckDB behind the engines' interface."""

import os
import shutil
import threading
from collections.abc import Container
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from mwhistory import graphs
from mwhistory.embedded.parquet import FOR_GOOD, copy, storable
from mwhistory.embedded.slices import Slicer, slices_for, whole
from mwhistory.embedded.sql import LIKE_SPARK, literal, of_files, of_folder, quoted
from mwhistory.embedded.workers import Dealer, Mapping
from mwhistory.engine import SOURCE_SCHEMA, BatchFunction, Engine, Files, Frame, Select, Traits
from mwhistory.errors import Failure
from mwhistory.home import Home
from mwhistory.memory import memory_bytes
from mwhistory.storage import is_remote

# Below this much raw data, starting a worker takes longer than its work.
SMALL_INPUT_BYTES = 4 << 20
BYTES_PER_CORE = 500 << 20
# The rest is for dbt, the workers, and what DuckDB does not count.
SHARE_OF_MEMORY = 0.7


class EmbeddedEngine(Engine):
    name = "embedded"

    def __init__(self, home: Home, input_bytes: int) -> None:
        self.scratch = home.root / "tmp" / "embedded"
        shutil.rmtree(self.scratch, ignore_errors=True)
        self.scratch.mkdir(parents=True)
        memory = memory_bytes()
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        cores = max(1, min(usable, memory // BYTES_PER_CORE))
        self._workers = 0 if input_bytes < SMALL_INPUT_BYTES else cores
        self._slices = slices_for(input_bytes, int(memory * SHARE_OF_MEMORY))
        self.db = duckdb.connect(
            config={
                "autoinstall_known_extensions": False,
                "memory_limit": f"{int(memory * SHARE_OF_MEMORY)}B",
                "temp_directory": str(self.scratch / "spill"),
                "threads": cores,
                "preserve_insertion_order": False,
                "enable_external_file_cache": False,
            }
        )
        for setting, value in LIKE_SPARK.items():
            self.db.execute(f"set global {setting} = {literal(value)}")
        self.db.execute(f"create schema {SOURCE_SCHEMA}")
        self._own = threading.local()
        # One table at a time has all the cores and all the memory.
        self._writing = threading.Lock()
        self._at_work: tuple[str, DuckDBPyConnection] | None = None
        self._worker: Dealer | Slicer | None = None

    @property
    def session(self) -> DuckDBPyConnection:
        """This thread's connection."""
        if not hasattr(self._own, "cursor"):
            self._own.cursor = self.db.cursor()
            self._own.cursor.execute("set enable_progress_bar = true; set enable_progress_bar_print = false")
        return self._own.cursor

    def rows(self, frame: DuckDBPyRelation) -> list[dict[str, Any]]:
        return [dict(zip(frame.columns, row, strict=True)) for row in frame.fetchall()]

    def map_batches(self, frame: DuckDBPyRelation, function: BatchFunction, schema: pa.Schema) -> Mapping:
        (rows,) = frame.count("*").fetchall()[0]
        return Mapping(frame, function, schema, lambda batch, dealt: dealt / rows)

    def map_components(self, kinds: dict[str, DuckDBPyRelation], function: BatchFunction, schema: pa.Schema) -> Mapping:
        parts = (f"select *, {literal(kind)} as row_kind from ({rows.sql_query()})" for kind, rows in kinds.items())
        in_order = self.query(
            f"select * from ({' union all by name '.join(parts)}) order by component"
        )
        return Mapping(in_order, function, schema, _share_of_vertices, key="component")

    def components(self, edges: DuckDBPyRelation) -> Mapping:
        return Mapping(
            edges.select("src, dst"), graphs.contract, graphs.STARS, lambda batch, dealt: 0, can_be_shared=False
        )

    def query(self, sql: str) -> DuckDBPyRelation:
        return self.session.sql(sql)

    def write(self, rows: Select | Frame, location: str, partition_by: list[str]) -> dict[str, str]:
        Path(location).mkdir(parents=True)
        with self._writing:
            self._at_work = location, self.session
            try:
                if isinstance(rows, Mapping):
                    self._worker = Dealer(rows)
                    self._worker.write(Path(location), self._workers)
                    return {}
                if not isinstance(rows, Select):
                    self.session.register("model_rows", rows)
                    rows = Select("select * from model_rows")
                if partition_by and (types := self._write_partitions(rows, Path(location), partition_by)):
                    return types
                self._write_select(rows, Path(location))
                return {}
            except duckdb.OutOfMemoryException as error:
                raise Failure(
                    f"The memory did not suffice: {str(error).splitlines()[0]}\n"
                    "Raise MWHISTORY_MEMORY, free some of the home's disk, or use Spark with MWHISTORY_TARGET=local."
                ) from error
            finally:
                self._at_work = self._worker = None

    def _write_partitions(self, select: Select, location: Path, columns: list[str]) -> dict[str, str] | None:
        """None if there are no rows, because no partition would then keep the columns."""
        sql, types = storable(self.session, whole(select))
        copy(self.session, sql, location, f"{FOR_GOOD}, partition_by ({', '.join(map(quoted, columns))})")
        return {name: types[name].replace("VARCHAR", "string") for name in columns} if any(location.iterdir()) else None

    def _write_select(self, select: Select, location: Path) -> None:
        can_be_sliced = select.sliced_by or any(each.sliced_by for each in select.ephemerals)
        if self._slices == 1 or not can_be_sliced:
            try:
                copy(self.session, storable(self.session, whole(select)).sql, location / "part-0.parquet", FOR_GOOD)
                return
            except duckdb.OutOfMemoryException:
                if not can_be_sliced:
                    raise
        self._worker = Slicer(self.session, select, max(2, self._slices), self.scratch / "slices")
        self._worker.write(location)

    def show_files(self, name: str, schema: pa.Schema, files: list[Files]) -> None:
        for each in files:
            _require_local(each.paths[0])
        self.show_view(f"{SOURCE_SCHEMA}.{name}", of_files(schema, files), Traits())

    def show_rows(self, name: str, rows: pa.Table) -> None:
        (folder := self.scratch / name).mkdir(exist_ok=True)
        pq.write_table(rows, folder / "rows.parquet")
        self.show_view(f"{SOURCE_SCHEMA}.{name}", of_folder(str(folder)), Traits())

    def show_table(self, name: str, location: str, traits: Traits) -> None:
        sql = of_folder(_require_local(location), traits.partitions)
        if traits.is_mutable:
            self.drop(name)
            self.session.execute(f"create table {name} as {sql}")
        else:
            self.show_view(name, sql, traits)

    def show_view(self, name: str, sql: str, traits: Traits) -> None:
        self._drop(name, "table")
        self.session.execute(f"create or replace view {name} as\n{sql}")
        if traits.description:
            self.session.execute(f"comment on view {name} is {literal(traits.description)}")
        for column in self.query(f"from {name}").columns if traits.column_descriptions else ():
            if text := traits.column_descriptions.get(column):
                self.session.execute(f"comment on column {name}.{quoted(column)} is {literal(text)}")

    def show_snapshots(self, name: str, locations: dict[str, str], traits: Traits) -> None:
        parts = [
            f"select *, {literal(snapshot)} as snapshot from ({of_folder(_require_local(location))})"
            for snapshot, location in reversed(locations.items())
        ]
        self.show_view(name, " union all by name ".join(parts), traits)

    def drop(self, name: str) -> None:
        self._drop(name, "table")
        self._drop(name, "view")

    def _drop(self, name: str, kind: str) -> None:
        """Its schema exists afterwards."""
        self.session.execute(f"create schema if not exists {name.partition('.')[0]}")
        try:
            self.session.execute(f"drop {kind} if exists {name}")
        except duckdb.CatalogException:
            return  # It is of the other kind.

    def strays(self, known: Container[str]) -> dict[str, str | None]:
        found = self.session.execute("""
            select schema_name || '.' || table_name, null from duckdb_tables()
            where database_name = current_database()
            union all
            select schema_name || '.' || view_name, regexp_extract(sql, '(?s) AS (.*?);?$', 1) from duckdb_views()
            where database_name = current_database() and not internal
        """).fetchall()
        return {name.lower(): sql for name, sql in found if name.lower() not in known}

    def progress(self) -> tuple[str, float] | None:
        if not (at_work := self._at_work):
            return None
        share = worker.share_done if (worker := self._worker) else max(0, at_work[1].query_progress()) / 100
        return at_work[0], share

    def cancel(self) -> None:
        if isinstance(dealer := self._worker, Dealer):
            dealer.is_stopped = True
        if at_work := self._at_work:
            at_work[1].interrupt()

    def close(self) -> None:
        self.db.close()
        shutil.rmtree(self.scratch, ignore_errors=True)


def _share_of_vertices(batch: pa.RecordBatch, dealt: int) -> float:
    """A component is named by a hash of 60 bits, and most are a single vertex."""
    return batch["component"][-1].as_py() / 2**60


def _require_local(location: str) -> str:
    if is_remote(location):
        raise Failure(f"The embedded engine cannot read {location}. Use the target that wrote it.")
    return location

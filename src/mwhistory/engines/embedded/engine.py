"""DuckDB behind the engines' interface."""

import re
import shutil
import threading
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from mwhistory.engines import graphs
from mwhistory.engines.embedded import limits
from mwhistory.engines.embedded.parquet import COMPACT, QUICK, copy, storable
from mwhistory.engines.embedded.slices import write_in_slices
from mwhistory.engines.embedded.sorting import by_component, sorted_on_disk
from mwhistory.engines.embedded.sql import LIKE_SPARK, literal, of_files, of_folder, quoted
from mwhistory.engines.embedded.workers import Mapping, write_mapped
from mwhistory.engines.interface import SOURCE_SCHEMA, BatchFunction, Engine, Files, Frame, Select, Target
from mwhistory.home.folder import Home
from mwhistory.home.tables import Traits
from mwhistory.system.errors import Failure
from mwhistory.system.memory import memory_bytes
from mwhistory.system.processes import Workers
from mwhistory.system.storage import is_remote

# Below this much raw data, starting a worker takes longer than its work.
SMALL_INPUT_BYTES = 4 << 20
# What two tables need that are written at once, and neither in slices.
MEMORY_PER_INPUT_BYTE = 14
# dbt and two workers.
MEMORY_OF_PYTHON = 650 << 20
BATCH_ROWS = 25_000
VIEW = re.compile(
    r'CREATE VIEW (?:"[^"]*"|[^" ])+ (?:(?P<columns>\((?:"[^"]*"|[^")])*\)) )?AS (?P<query>.*?);?\s*', re.S
)


class EmbeddedEngine(Engine):
    name = "embedded"

    def __init__(self, home: Home, target: Target, input_bytes: int) -> None:
        self.scratch = home.root / "tmp" / "embedded"
        shutil.rmtree(self.scratch, ignore_errors=True)
        self.scratch.mkdir(parents=True)
        self._has_workers = input_bytes >= SMALL_INPUT_BYTES
        self._is_large = input_bytes * MEMORY_PER_INPUT_BYTE > min(limits.memory(), memory_bytes() - MEMORY_OF_PYTHON)
        self._workers = Workers(limits.cores())
        # DuckDB's guesses often have it hold the wide side of a join. As written, it holds the right one.
        for_speed = {
            "async_threads": 0,
            "preserve_insertion_order": False,
            "disabled_optimizers": "build_side_probe_side",
        }
        self.db = duckdb.connect(config=limits.settings(self.scratch / "spill") | for_speed)
        for setting, value in LIKE_SPARK.items():
            self.db.execute(f"set global {setting} = {literal(value)}")
        self.db.execute(f"create schema {SOURCE_SCHEMA}")
        for statement in target.setup:
            self.db.execute(statement)
        self._settings = target.parameters
        self._own = threading.local()
        # A large table has all the memory. Small ones fill the cores that each leaves idle.
        self._writing = threading.Semaphore(1 if self._is_large else 2)
        # For each folder that is being written, its connection and the share that is done.
        self._at_work: dict[str, tuple[DuckDBPyConnection, float]] = {}
        self._is_stopped = False

    @property
    def session(self) -> DuckDBPyConnection:
        """This thread's connection."""
        if not hasattr(self._own, "cursor"):
            self._own.cursor = self.db.cursor()
            self._own.cursor.execute("set enable_progress_bar = false")
            for setting, value in self._settings.items():
                self._own.cursor.execute(f"set {setting} = {literal(value)}")
        return self._own.cursor

    def end_session(self) -> None:
        """What a model's hooks set or made for the moment does not reach the next model."""
        vars(self._own).pop("cursor", None)

    def rows(self, frame: DuckDBPyRelation) -> list[dict[str, Any]]:
        return [dict(zip(frame.columns, row, strict=True)) for row in frame.fetchall()]

    def map_batches(self, frame: DuckDBPyRelation, function: BatchFunction, schema: pa.Schema) -> Mapping:
        return Mapping([frame.sql_query()], function, schema)

    def map_components(
        self,
        kinds: dict[str, DuckDBPyRelation],
        function: BatchFunction,
        schema: pa.Schema,
        rows_at_once: int | None = None,
    ) -> Mapping:
        parts = [f"select *, {literal(kind)} as row_kind from ({rows.sql_query()})" for kind, rows in kinds.items()]
        return Mapping(parts, function, schema, is_by_component=True, rows_at_once=rows_at_once)

    def components(self, edges: DuckDBPyRelation) -> Mapping:
        return Mapping([edges.select("src, dst").sql_query()], graphs.contract, graphs.STARS, can_be_shared=False)

    def query(self, sql: str) -> DuckDBPyRelation:
        return self.session.sql(sql)

    def write(
        self, rows: Select | Frame, location: str, partition_by: list[str], is_a_stage: bool = False
    ) -> dict[str, str]:
        (folder := Path(location)).mkdir(parents=True)
        with self._writing:
            self._at_work[location] = self.session, 0
            try:
                if isinstance(rows, Mapping):
                    self._write_mapped(rows, folder)
                    return {}
                if not isinstance(rows, Select):
                    self.session.register("model_rows", rows)
                    rows = Select("select * from model_rows")
                if partition_by and (types := self._write_partitions(rows, folder, partition_by)):
                    return types
                for share in write_in_slices(self.session, rows, folder, QUICK if is_a_stage else COMPACT):
                    self._at_work[location] = self.session, share
                    self._raise_if_stopped()
                return {}
            except duckdb.OutOfMemoryException as error:
                raise limits.OutOfMemory(error, " Or use Spark, with MWHISTORY_TARGET=local.") from error
            finally:
                del self._at_work[location]

    def _write_mapped(self, mapping: Mapping, folder: Path) -> None:
        workers = self._workers
        try:
            write_mapped(
                mapping,
                self._batches_for(mapping),
                folder / "part-0.parquet",
                workers if self._has_workers else None,
                self._raise_if_stopped,
            )
        finally:
            if self._is_large:  # The next table needs the memory that idle workers would keep.
                self._workers = Workers(workers.count)
                workers.close()

    def _batches_for(self, mapping: Mapping) -> Iterator[pa.RecordBatch]:
        # Rows that must come a few at a time would not fit in a group of a Parquet file.
        if self._is_large and mapping.is_by_component and not mapping.rows_at_once:
            return sorted_on_disk(self.session, mapping.queries, self.scratch, BATCH_ROWS)
        sql = by_component(mapping.queries) if mapping.is_by_component else mapping.queries[0]
        return iter(self.session.sql(sql).to_arrow_reader(mapping.rows_at_once or BATCH_ROWS))

    def _write_partitions(self, select: Select, folder: Path, columns: list[str]) -> dict[str, str] | None:
        """Gives the columns' types, or None if there are no rows: no partition would then keep the other columns."""
        sql, types = storable(self.session, select.sql)
        copy(self.session, sql, folder, f"{COMPACT}, partition_by ({', '.join(map(quoted, columns))})")
        return {name: types[name].replace("VARCHAR", "string") for name in columns} if any(folder.iterdir()) else None

    def _raise_if_stopped(self) -> None:
        if self._is_stopped:
            raise Failure("The build was stopped.")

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
        if traits.column_descriptions:
            for column in self.query(f"from {name}").columns:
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

    def unregistered(self, known: Container[str]) -> dict[str, str | None]:
        found = self.session.execute("""
            select schema_name || '.' || table_name, null from duckdb_tables()
            where database_name = current_database()
            union all
            select schema_name || '.' || view_name, sql from duckdb_views()
            where database_name = current_database() and not internal
        """).fetchall()
        return {name.lower(): sql and _query_of_view(sql) for name, sql in found if name.lower() not in known}

    def progress(self) -> tuple[str, float] | None:
        return next(((location, share) for location, (_, share) in self._at_work.copy().items()), None)

    def cancel(self) -> None:
        self._is_stopped = True
        for connection, _ in self._at_work.copy().values():
            connection.interrupt()

    def close(self) -> None:
        self._workers.close()
        self.db.close()
        shutil.rmtree(self.scratch, ignore_errors=True)


def _query_of_view(statement: str) -> str:
    """`create view v (a, b)` names the columns outside its query."""
    found = VIEW.fullmatch(statement)
    assert found, statement
    return f"select * from ({found['query']}) as named {found['columns']}" if found["columns"] else found["query"]


def _require_local(location: str) -> str:
    if is_remote(location):
        raise Failure(f"The embedded engine cannot read {location}. Use the target that wrote it.")
    return location

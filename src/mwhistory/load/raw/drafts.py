"""SQL over the raw tables of a load that is not committed yet, in little memory."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from mwhistory.engines.embedded.sql import of_file, of_files
from mwhistory.load.raw.writer import ROW_GROUP_ROWS, RawWriter
from mwhistory.mediawiki.tables import DRAFT_TABLES, MEDIAWIKI_TABLES, arrow_schema
from mwhistory.system.durable import unique_name

MEMORY = "400MB"
SMALL_BYTES = 1 << 20


class Drafts:
    def __init__(self, db: duckdb.DuckDBPyConnection, schema: str) -> None:
        self._schema = schema
        self.db = db
        self._files: dict[str, object] = {}

    def show(self, writer: RawWriter, *tables: str, name: str = "") -> None:
        """Make views of a writer's finished tables: of all, unless some are named. One that it lacks is empty."""
        for table in tables or MEDIAWIKI_TABLES:
            path, view = writer.path(table), name or table
            state = path.stat() if path.exists() else None
            file = state and (path, state.st_ino, state.st_size, state.st_mtime_ns)
            if self._files.get(view) != file or (not file and view not in MEDIAWIKI_TABLES):
                rows = of_file(str(path)) if file else f"from empty.{table}"
                self.db.execute(f'create or replace view {self._schema}."{view}" as {rows}')
                self._files[view] = file

    def show_together(self, writers: list[RawWriter], table: str, name: str) -> None:
        files = [glob.escape(str(each.path(table))) for each in writers]
        self.db.read_parquet(files, hive_partitioning=False).create_view(name)

    def file(self, path: Path) -> duckdb.DuckDBPyRelation:
        return self.db.read_parquet(glob.escape(str(path)), hive_partitioning=False)

    def row(self, sql: str) -> tuple[Any, ...]:
        return self.db.execute(sql).fetchall()[0]

    def column(self, sql: str) -> list[Any]:
        return [value for (value,) in self.db.execute(sql).fetchall()]

    def batches(self, sql: str) -> pa.RecordBatchReader:
        return self.db.sql(sql).to_arrow_reader(ROW_GROUP_ROWS)


@contextmanager
def querying(folder: Path) -> Iterator[Drafts]:
    """Small loads share a database, each in a schema of its own, because starting one takes longer than their work."""
    folder.mkdir(parents=True, exist_ok=True)
    is_small = sum(each.stat().st_size for each in folder.rglob("*.parquet")) < SMALL_BYTES
    schema = f"load_{unique_name()}"
    with _shared().cursor() if is_small else _started(threads="2", temp_directory=str(folder / "spill")) as db:
        db.execute(f"create schema {schema}; set search_path = '{schema},empty'; set enable_progress_bar = false")
        try:
            yield Drafts(db, schema)
        finally:
            db.execute(f"drop schema {schema} cascade")


@cache
def _shared() -> duckdb.DuckDBPyConnection:
    return _started(threads="1", temp_directory="")


def _started(**settings: str) -> duckdb.DuckDBPyConnection:
    fixed = {"autoinstall_known_extensions": "false", "enable_external_file_cache": "false", "memory_limit": MEMORY}
    db = duckdb.connect(config={**fixed, **settings})
    tables = (
        f'create view empty."{each}" as {of_files(arrow_schema(each), [])}'
        for each in [*MEDIAWIKI_TABLES, *DRAFT_TABLES]
    )
    db.execute("; ".join(["create schema empty", *tables]))
    return db

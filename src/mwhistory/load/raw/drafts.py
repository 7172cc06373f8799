"""SQL over the raw tables of a load that is not committed yet, in little memory."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from mwhistory.load.raw.writer import ROW_GROUP_ROWS, RawWriter
from mwhistory.mediawiki.tables import MEDIAWIKI_TABLES, arrow_schema

MEMORY = "400MB"


class Drafts:
    def __init__(self, db: duckdb.DuckDBPyConnection) -> None:
        self.db = db

    def show(self, writer: RawWriter, *tables: str, name: str = "") -> None:
        """Make views of a writer's finished tables: of all, unless some are named. One that it lacks is empty."""
        for table in tables or MEDIAWIKI_TABLES:
            path = writer.path(table)
            rows = self.file(path) if path.exists() else self.db.from_arrow(arrow_schema(table).empty_table())
            rows.create_view(name or table)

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
    folder.mkdir(parents=True, exist_ok=True)
    settings = {"memory_limit": MEMORY, "threads": "2", "temp_directory": str(folder / "spill")}
    with duckdb.connect(config={"autoinstall_known_extensions": False, **settings}) as db:
        db.execute("set enable_progress_bar = false")
        yield Drafts(db)

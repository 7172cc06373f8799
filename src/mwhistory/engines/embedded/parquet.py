"""Writes a query's rows to Parquet files that Spark can read too."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import duckdb

from mwhistory.engines.embedded.sql import literal, quoted

# Types that Parquet, or Spark, does not have.
STORED_AS = {"HUGEINT": "bigint", '"NULL"': "int"}
# Small groups of rows stay in the processor's cache, and a column with many values soon gives up its dictionary.
PARQUET = "format parquet, write_bloom_filter false, row_group_size 30720, dictionary_size_limit 1024"
FOR_GOOD = f"{PARQUET}, compression zstd, compression_level 1"
FOR_A_MOMENT = f"{PARQUET}, compression lz4"
# DuckDB's guesses often have it hold the wide side of a join. As written, it holds the right one.
JOINS_AS_WRITTEN = "set global disabled_optimizers = 'build_side_probe_side'"


class Storable(NamedTuple):
    sql: str
    types: dict[str, str]


def storable(connection: duckdb.DuckDBPyConnection, sql: str) -> Storable:
    types = {name: kind for name, kind, *_ in connection.execute(f"describe select * from (\n{sql}\n)").fetchall()}
    odd = {quoted(name): STORED_AS[kind] for name, kind in types.items() if kind in STORED_AS}
    casts = ", ".join(f"cast({name} as {kind}) as {name}" for name, kind in odd.items())
    columns = f"* replace ({casts})" if casts else "*"
    return Storable(
        f"select {columns} from (\n{sql}\n)", {name: STORED_AS.get(each, each) for name, each in types.items()}
    )


def copy(connection: duckdb.DuckDBPyConnection, sql: str, target: Path, options: str) -> None:
    """Leaves no file if the memory does not suffice."""
    try:
        connection.execute(f"copy ({sql}) to {literal(str(target))} ({options})")
    except duckdb.OutOfMemoryException:
        if target.is_file():
            target.unlink()
        raise


@contextmanager
def joining_as_written(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    ((before,),) = connection.execute("select current_setting('disabled_optimizers')").fetchall()
    connection.execute(JOINS_AS_WRITTEN)
    try:
        yield
    finally:
        connection.execute(f"set global disabled_optimizers = {literal(before)}")

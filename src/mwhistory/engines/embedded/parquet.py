"""Writes a query's rows to Parquet files that Spark can read too."""

from pathlib import Path
from typing import NamedTuple

import duckdb

from mwhistory.engines.embedded.sql import literal, quoted

# Types that Parquet, or Spark, does not have.
STORED_AS = {"HUGEINT": "bigint", '"NULL"': "int"}
# Small groups of rows stay in the processor's cache, and a column with many values soon gives up its dictionary.
PARQUET = "format parquet, write_bloom_filter false, row_group_size 30720, dictionary_size_limit 1024"
COMPACT = f"{PARQUET}, compression zstd, compression_level 1"
QUICK = f"{PARQUET}, compression lz4"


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

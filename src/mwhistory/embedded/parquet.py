"""Writes a query's rows to Parquet files that Spark can read too."""

import shutil
from pathlib import Path
from typing import NamedTuple

import duckdb

from mwhistory.embedded.sql import literal, quoted

# Types that Parquet, or Spark, does not have.
STORED_AS = {"HUGEINT": "bigint", '"NULL"': "int"}
FOR_GOOD = "format parquet, write_bloom_filter false, compression zstd, compression_level 1"
# Small groups of rows, because every slice has one in the making.
FOR_A_MOMENT = "format parquet, write_bloom_filter false, compression lz4, row_group_size 30720"


class Storable(NamedTuple):
    sql: str
    types: dict[str, str]


def storable(connection: duckdb.DuckDBPyConnection, sql: str) -> Storable:
    types = {name: kind for name, kind, *_ in connection.execute(f"describe select * from (\n{sql}\n)").fetchall()}
    odd = {quoted(name): STORED_AS[kind] for name, kind in types.items() if kind in STORED_AS}
    casts = ", ".join(f"cast({name} as {kind}) as {name}" for name, kind in odd.items())
    columns = f"* replace ({casts})" if casts else "*"
    return Storable(f"select {columns} from (\n{sql}\n)", {name: STORED_AS.get(each, each) for name, each in types.items()})


def copy(connection: duckdb.DuckDBPyConnection, sql: str, target: Path, options: str) -> None:
    """Leaves nothing if the memory does not suffice."""
    try:
        connection.execute(f"copy ({sql}) to {literal(str(target))} ({options})")
    except duckdb.OutOfMemoryException:
        shutil.rmtree(target) if target.is_dir() else target.unlink(missing_ok=True)
        raise

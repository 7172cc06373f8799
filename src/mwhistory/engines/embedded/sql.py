"""DuckDB's SQL for reading Parquet files as Spark would."""

import glob
from collections import defaultdict
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from mwhistory.engines.interface import Files
from mwhistory.system.errors import Failure

TYPES = {
    pa.int32(): "int",
    pa.int64(): "bigint",
    pa.bool_(): "boolean",
    pa.string(): "varchar",
    pa.binary(): "blob",
    pa.list_(pa.int64()): "bigint[]",
}
# With these, a query gives the rows that it gives on Spark.
LIKE_SPARK = {"default_null_order": "nulls_first_on_asc_last_on_desc", "TimeZone": "UTC"}


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def of_file(path: str) -> str:
    return f"select * from read_parquet({literal(glob.escape(path))}, hive_partitioning = false)"


def of_folder(location: str, partitions: dict[str, str] | None = None) -> str:
    files = literal(glob.escape(location) + "/*" * len(partitions or ()) + "/*.parquet")
    if not partitions:
        return f"select * from read_parquet({files}, hive_partitioning = false)"
    types = ", ".join(f"{literal(name)}: {literal(kind)}" for name, kind in partitions.items())
    return f"select * from read_parquet({files}, hive_partitioning = true, hive_types = {{{types}}})"


def of_files(schema: pa.Schema, files: list[Files]) -> str:
    """Files that are alike are read together."""
    alike: defaultdict[tuple[bool, int, tuple, tuple], list[str]] = defaultdict(list)
    for each in files:
        if each.format != "parquet":
            raise Failure(f"{each.paths[0]} is Avro, which only Spark reads. Use the target `local`.")
        for path in map(Path, each.paths):
            for file in sorted(path.glob("*.parquet")) or [path]:
                alike[bool(each.base), str(file).count("="), _columns_of(file), each.constants].append(str(file))
    selects = [
        _select(schema, dict(columns), by_wiki, paths, dict(constants))
        for (by_wiki, _, columns, constants), paths in alike.items()
    ]
    nulls = ", ".join(_column(each, None) for each in schema)
    return " union all ".join(selects) or f"select {nulls} where false"


def _columns_of(file: Path) -> tuple[tuple[str, pa.DataType], ...]:
    return tuple((each.name.lower(), each.type) for each in pq.read_schema(file))


def _select(
    schema: pa.Schema, stored: dict[str, pa.DataType], by_wiki: bool, paths: list[str], constants: dict[str, str]
) -> str:
    listed = ", ".join(literal(glob.escape(path)) for path in paths)
    hive = "true, hive_types = {'wiki_db': 'varchar'}" if by_wiki else "false"
    stored |= {"wiki_db": pa.string()} if by_wiki else {}
    columns = ", ".join(
        f"{literal(constants[each.name])} as {each.name}"
        if each.name in constants
        else _column(each, stored.get(each.name))
        for each in schema
    )
    return f"select {columns} from read_parquet([{listed}], hive_partitioning = {hive})"


def _column(wanted: pa.Field, stored: pa.DataType | None) -> str:
    value = name = quoted(wanted.name)
    if stored is None:
        value = "null"
    elif wanted.type == pa.string() and stored in (pa.binary(), pa.large_binary()):
        value = f"decode({name}, 'replace')"
    elif wanted.type == pa.binary() and stored in (pa.string(), pa.large_string()):
        value = f"encode({name})"
    return f"cast({value} as {TYPES[wanted.type]}) as {name}"

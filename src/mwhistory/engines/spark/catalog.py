"""Shows the home's tables in Spark's catalog, which is in memory unless the target names a metastore."""

import re
from collections.abc import Container

from pyspark.sql import SparkSession
from pyspark.sql.types import StructType

from mwhistory.home.tables import Traits


class Catalog:
    def __init__(self, spark: SparkSession, is_shared: bool) -> None:
        self._spark = spark
        self._is_shared = is_shared
        self._schemas: set[str] = set()
        # By folder. Asking the files would take a job.
        self.written: dict[str, StructType] = {}
        if not is_shared:
            for schema in set(self._list("show databases")) - {"default"}:
                spark.sql(f"drop database `{schema}` cascade")

    def show_table(self, name: str, location: str, traits: Traits) -> None:
        is_there = self._is_shared and location not in self.written and self._details(name).get("Location", "")
        if is_there and is_there.endswith(location.rpartition("/")[2]):
            return
        self.drop(name)
        if traits.is_mutable:
            self._spark.read.parquet(no_glob(location)).write.saveAsTable(name)
            return
        self._create(name, self._types(location) | traits.partitions, list(traits.partitions), location, traits)
        if traits.partitions:
            self._spark.sql(f"alter table {name} recover partitions")

    def show_view(self, name: str, sql: str, traits: Traits) -> None:
        if self._details(name).get("Type") not in (None, "VIEW"):
            self.drop(name)
        columns = ""
        if traits.column_descriptions:
            columns = f"({_definitions(dict.fromkeys(self._spark.sql(sql).columns, ''), traits)})"
        self._spark.sql(f"create or replace view {name} {columns} {_comment(traits.description)} as\n{sql}")

    def show_snapshots(self, name: str, locations: dict[str, str], traits: Traits) -> None:
        """Readers of a shared metastore never find the table missing, unless its columns change."""
        latest = list(locations.values())[-1]
        types = self._types(latest) | {"snapshot": "string"}
        if self._details(name).get("Type") != "EXTERNAL" or dict(self._spark.table(name).dtypes) != types:
            self.drop(name)
            self._create(name, types, ["snapshot"], latest.rpartition("/")[0], traits)
        else:
            for partition in self._list(f"show partitions {name}"):
                snapshot = partition.partition("=")[2]
                change = f"partition (snapshot = {literal(snapshot)})"
                if snapshot in locations:
                    self._spark.sql(f"alter table {name} {change} set location {literal(locations[snapshot])}")
                else:
                    self._spark.sql(f"alter table {name} drop {change}")
        added = (f"partition (snapshot = {literal(key)}) location {literal(at)}" for key, at in locations.items())
        self._spark.sql(f"alter table {name} add if not exists {' '.join(added)}")

    def drop(self, name: str) -> None:
        if kind := self._details(name).get("Type"):
            self._spark.sql(f"drop {'view' if kind == 'VIEW' else 'table'} {name}")

    def unregistered(self, known: Container[str]) -> dict[str, str | None]:
        schemas = [] if self._is_shared else self._list("show databases")
        listed = [row for schema in schemas for row in self._spark.sql(f"show tables in `{schema}`").collect()]
        names = [f"{schema}.{table}" for schema, table, is_temporary in listed if not is_temporary]
        return {name: self._details(name).get("View Text") for name in names if name not in known}

    def _create(self, name: str, types: dict[str, str], partition_by: list[str], at: str, traits: Traits) -> None:
        partitioned = f"partitioned by ({', '.join(f'`{each}`' for each in partition_by)})" if partition_by else ""
        self._spark.sql(
            f"create table {name} ({_definitions(types, traits)}) using parquet {partitioned} "
            f"location {literal(at)} {_comment(traits.description)}"
        )

    def _types(self, location: str) -> dict[str, str]:
        schema = self.written.get(location) or self._spark.read.parquet(no_glob(location)).schema
        return {each.name: each.dataType.simpleString() for each in schema}

    def _details(self, name: str) -> dict[str, str]:
        """Empty if there is no such relation. Its schema exists afterwards."""
        if (schema := name.partition(".")[0]) not in self._schemas:
            self._spark.sql(f"create database if not exists {schema}")
            self._schemas.add(schema)
        if not self._spark.catalog.tableExists(name):
            return {}
        return {key: value for key, value, _ in self._spark.sql(f"describe extended {name}").collect()}

    def _list(self, sql: str) -> list[str]:
        return [row[0] for row in self._spark.sql(sql).collect()]


def literal(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def no_glob(path: str) -> str:
    return re.sub(r"([\[\]{}*?\\])", r"\\\1", path)


def _definitions(types: dict[str, str], traits: Traits) -> str:
    return ", ".join(
        f"`{name.replace('`', '``')}` {kind} {_comment(traits.column_descriptions.get(name, ''))}"
        for name, kind in types.items()
    )


def _comment(text: str) -> str:
    return f"comment {literal(text)}" if text else ""

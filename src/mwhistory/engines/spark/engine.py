"""Spark behind the engines' interface."""

import re
from collections.abc import Container
from functools import reduce
from typing import Any

import pyarrow as pa
from py4j.protocol import Py4JError
from pyspark.errors import PythonException
from pyspark.sql import DataFrame, SparkSession, functions
from pyspark.sql.pandas.types import from_arrow_schema

from mwhistory.engines.interface import BatchFunction, Engine, Files, Frame, Select, Target
from mwhistory.engines.spark import components, jars, session
from mwhistory.engines.spark.catalog import Catalog, no_glob
from mwhistory.home.folder import Home
from mwhistory.home.tables import Traits
from mwhistory.system.errors import Failure

LEAST_BYTES_PER_EDGE = 20


class SparkEngine(Engine):
    name = "spark"

    def __init__(self, home: Home, target: Target, input_bytes: int, checkpoints: str, uses_s3: bool) -> None:
        self._spark = session.start(home, target, input_bytes, uses_s3)
        self._input_bytes = input_bytes
        self._catalog = Catalog(self._spark, is_shared=bool(target.metastore))
        self._checkpoints = checkpoints
        self.scratch = home.root / "tmp"

    @property
    def session(self) -> SparkSession:
        return self._spark

    def rows(self, frame: DataFrame) -> list[dict[str, Any]]:
        return [row.asDict() for row in frame.collect()]

    def map_batches(self, frame: DataFrame, function: BatchFunction, schema: pa.Schema) -> DataFrame:
        return frame.mapInArrow(function, from_arrow_schema(schema))

    def map_components(
        self, kinds: dict[str, DataFrame], function: BatchFunction, schema: pa.Schema, rows_at_once: int | None = None
    ) -> DataFrame:
        parts = [rows.withColumn("row_kind", functions.lit(kind)) for kind, rows in kinds.items()]
        evidence = reduce(lambda one, other: one.unionByName(other, allowMissingColumns=True), parts)
        in_order = evidence.repartition("component").sortWithinPartitions("component")
        return self.map_batches(in_order, function, schema)

    def components(self, edges: DataFrame) -> DataFrame:
        # Every edge takes a row of the input, so few need not be counted.
        is_small = self._input_bytes < LEAST_BYTES_PER_EDGE * components.EDGES_PER_TASK
        if is_small or not jars.resolve(jars.GRAPHFRAMES):
            return components.on_scipy(edges)
        self._spark.sparkContext.setCheckpointDir(self._checkpoints)
        return components.on_graphframes(edges)

    def query(self, sql: str) -> DataFrame:
        return self._spark.sql(sql)

    def write(
        self, rows: Select | Frame, location: str, partition_by: list[str], is_a_stage: bool = False
    ) -> dict[str, str]:
        # This names the jobs, and spares Spark a stack trace for each step of the plan.
        for form in ("short", "long"):
            self._spark.sparkContext.setLocalProperty(f"callSite.{form}", location.split("/")[-2])
        frame = self._frame(rows)
        if untyped := [name for name, kind in frame.dtypes if kind == "void"]:
            frame = frame.withColumns({name: frame[name].cast("int") for name in untyped})
        # No partition of an empty table would keep its columns.
        if partition_by and frame.isEmpty():
            partition_by = []
        try:
            frame.write.partitionBy(*partition_by).parquet(location)
        except PythonException as error:
            if own := re.search(r"mwhistory\.system\.errors\.\w+: (.*)", str(error)):
                raise Failure(own[1]) from None
            raise
        self._catalog.written[location] = frame.schema
        return {name: dict(frame.dtypes)[name] for name in partition_by}

    def show_files(self, name: str, schema: pa.Schema, files: list[Files]) -> None:
        if any(each.format == "avro" for each in files) and not jars.resolve(jars.AVRO):
            raise Failure(
                f"Reading Avro needs the JAR {jars.AVRO[0]}, which cannot be fetched. Put it in MWHISTORY_JARS."
            )
        # Spark reads bytes as a string whatever they are, in Avro too.
        as_text = pa.schema(each.with_type(pa.string()) if each.type == pa.binary() else each for each in schema)
        parts = [
            self._spark.read.load(
                list(map(no_glob, each.paths)),
                each.format,
                from_arrow_schema(as_text),
                **({"basePath": each.base, "ignoreInvalidPartitionPaths": "true"} if each.base else {}),
            ).withColumns({column: functions.lit(value) for column, value in each.constants})
            for each in files
        ]
        (_union(parts) if parts else self._nothing(as_text)).createOrReplaceGlobalTempView(name)

    def show_rows(self, name: str, rows: pa.Table) -> None:
        (self._frame(rows) if len(rows) else self._nothing(rows.schema)).createOrReplaceGlobalTempView(name)

    def show_table(self, name: str, location: str, traits: Traits) -> None:
        self._catalog.show_table(name, location, traits)

    def show_view(self, name: str, sql: str, traits: Traits) -> None:
        self._catalog.show_view(name, sql, traits)

    def show_snapshots(self, name: str, locations: dict[str, str], traits: Traits) -> None:
        self._catalog.show_snapshots(name, locations, traits)

    def drop(self, name: str) -> None:
        self._catalog.drop(name)

    def unregistered(self, known: Container[str]) -> dict[str, str | None]:
        return self._catalog.unregistered(known)

    def remove_remote(self, location: str) -> bool:
        jvm: Any = self._spark._jvm
        path = jvm.org.apache.hadoop.fs.Path(location)
        try:
            path.getFileSystem(self._spark._jsc.hadoopConfiguration()).delete(path, True)
        except Py4JError:
            return False
        return True

    def notices(self) -> list[str]:
        if jars.resolve(jars.GRAPHFRAMES):
            return []
        return ["The GraphFrames JAR cannot be had, so SciPy finds the same components in one task."]

    def cancel(self) -> None:
        self._spark.sparkContext.cancelAllJobs()

    def close(self) -> None:
        """The session stays, for the next invocation in this process."""

    def _frame(self, rows: Select | Frame) -> DataFrame:
        if isinstance(rows, Select):
            return self.query(rows.sql)  # Its shuffles are its slices.
        if isinstance(rows, DataFrame):
            return rows
        if hasattr(rows, "to_spark"):
            return rows.to_spark()
        return self._spark.createDataFrame(
            rows if isinstance(rows, pa.Table) else pa.Table.from_pandas(rows, preserve_index=False)
        )

    def _nothing(self, schema: pa.Schema) -> DataFrame:
        """A literal table, which the optimiser can see into, and drop."""
        nulls = (f"cast(null as {each.dataType.simpleString()}) as `{each.name}`" for each in from_arrow_schema(schema))
        return self.query(f"select {', '.join(nulls)} where false")


def _union(parts: list[DataFrame]) -> DataFrame:
    return parts[0] if len(parts) == 1 else _union(parts[::2]).unionByName(_union(parts[1::2]))

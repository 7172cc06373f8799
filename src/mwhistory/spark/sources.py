"""Shows a build's input to dbt as its sources: temporary views, each made when a query first names it."""

import re
import threading
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructType

from mwhistory.errors import Failure
from mwhistory.load.layout import files as layout
from mwhistory.load.shared.siteinfo import CORE_TEMPORARY_NAMES
from mwhistory.load.shared.tables import MEDIAWIKI_TABLES, TABLES
from mwhistory.namespaces import Prefixes
from mwhistory.spark import jars
from mwhistory.spark.build_input import BuildInput
from mwhistory.times import snapshot_end

SCHEMA = "global_temp"
SPARK_TYPES = {"long": "bigint", "flag": "boolean", "list": "array<string>"}
METRICS = "dataset string, wiki_db string, event_entity string, event_type string, metric string, value bigint"
REVISIONS = (
    "wiki_db string, event_entity string, event_timestamp string, page_id bigint, page_title string, "
    "page_namespace int, revision_id bigint, revision_text_bytes bigint, revision_text_sha1 string"
)
VIOLATIONS = (
    "wbqcv_entity_id string, wbqcv_timestamp string, wbqcv_statement_id string, wbqcv_constraint_statement_id string"
)


class Sources:
    def __init__(self, spark: SparkSession, build: BuildInput) -> None:
        self._spark = spark
        self._build = build
        self._attaching = threading.Lock()
        self._waiting: dict[str, Callable[[], DataFrame]] = {
            **{table: partial(self._raw, table) for table in MEDIAWIKI_TABLES},
            "namespace": self._namespaces,
            "prefix": self._prefixes,
            "wiki": self._wikis,
            "build": self._this_build,
            "reference_metrics": partial(self._reference, METRICS, "history_metrics", "reduced_metrics"),
            "reference_history": partial(self._reference, REVISIONS, "mediawiki_history"),
            "wbqc_violations": self._violations,
        }

    def attach_for(self, sql: str) -> None:
        for name in set(re.findall(rf"\b{SCHEMA}`?\.`?(\w+)", sql)):
            with self._attaching:
                if name in self._waiting:
                    self._waiting[name]().createOrReplaceGlobalTempView(name)
                    del self._waiting[name]

    def attach_all(self) -> None:
        self.attach_for(" ".join(f"{SCHEMA}.{name}" for name in self._waiting))

    def _raw(self, table: str) -> DataFrame:
        """Copied files and Wikimedia's alike are read with one schema, so a column that a file lacks is null."""
        schema = _columns(table)
        groups: defaultdict[tuple[str, Any], list[str]] = defaultdict(list)
        for path in self._build.copied_files(table):
            groups["parquet", path.parents[1]].append(str(path))
        for folder, paths in self._build.layout_files(table).items():
            for path in paths:
                groups[layout.file_format(path), folder].append(str(path))
        if any(kind == "avro" for kind, _ in groups) and not jars.resolve(jars.AVRO):
            raise Failure(
                f"Reading Avro needs the JAR {jars.AVRO[0]}, which cannot be fetched. Put it in MWHISTORY_JARS."
            )
        parts = [
            self._spark.read.format(kind)
            .schema(schema)
            .option("basePath", str(base))
            .load([_no_glob(each) for each in paths])
            for (kind, base), paths in groups.items()
        ]
        return _union(parts) if parts else self._rows(schema, [])

    def _namespaces(self) -> DataFrame:
        rows = [
            each._asdict() | {"wiki_db": wiki} for wiki, listed in self._build.namespaces.items() for each in listed
        ]
        return self._rows(_columns("namespace"), rows)

    def _prefixes(self) -> DataFrame:
        rows = [
            {"wiki_db": wiki, "prefix": prefix, "namespace": number}
            for wiki, listed in self._build.namespaces.items()
            for prefix, number in Prefixes(listed).numbers.items()
        ]
        return self._rows("wiki_db string, prefix string, namespace bigint", rows)

    def _wikis(self) -> DataFrame:
        rows = [
            row | {"wiki_db": wiki, "snapshot_end": snapshot_end(self._build.snapshot)}
            | {"content_namespaces": [each.namespace for each in self._build.namespaces[wiki] if each.is_content]}
            | {"temporary_names": row.get("temporary_names") or CORE_TEMPORARY_NAMES}
            | {"loaded_revisions": self._build.loads[wiki].revisions}
            for wiki, (row,) in self._build.site_rows("wiki").items()
        ]  # fmt: skip
        added = "snapshot_end bigint, content_namespaces array<bigint>, loaded_revisions bigint"
        return self._rows(f"{_columns('wiki')}, {added}", rows)

    def _this_build(self) -> DataFrame:
        build, reference = self._build, self._build.reference
        row = {
            "snapshot": build.snapshot,
            "reference_snapshot": reference and reference.snapshot,
            "accepted_reason": build.accepted_reason,
            "wikis": len({*build.loads, *(reference.wikis if reference else [])}),
        }
        return self._rows("snapshot string, reference_snapshot string, accepted_reason string, wikis bigint", [row])

    def _reference(self, schema: str, *parts: str) -> DataFrame:
        if not (reference := self._build.reference):
            return self._rows(schema, [])
        return self._spark.read.schema(schema).parquet(
            *(_no_glob(reference.location(self._build.home, each)) for each in parts)
        )

    def _violations(self) -> DataFrame:
        from mwhistory.constraints.parquet import copy_violations  # SQLAlchemy takes long to import.

        file = self._build.home.root / "tmp" / "wbqc_violations.parquet"
        copy_violations(self._build.home, file)
        return self._spark.read.schema(VIOLATIONS).parquet(_no_glob(str(file)))

    def _rows(self, schema: str, rows: list[dict[str, Any]]) -> DataFrame:
        """A literal table, which the optimiser can see into, and drop if it is empty."""
        if not rows:
            nulls = (f"cast(null as {kind}) as {name}" for name, kind in map(str.split, schema.split(", ")))
            return self._spark.sql(f"select {', '.join(nulls)} where false")
        struct = StructType.fromDDL(schema)
        assert isinstance(struct, StructType)
        return self._spark.createDataFrame(pa.Table.from_pylist(rows, to_arrow_schema(struct)), struct)


def _columns(table: str) -> str:
    return ", ".join(
        [*(f"{name} {SPARK_TYPES.get(kind, 'string')}" for name, kind in TABLES[table].items()), "wiki_db string"]
    )


def _no_glob(path: str) -> str:
    return re.sub(r"([\[\]{}*?\\])", r"\\\1", path)


def _union(parts: list[DataFrame]) -> DataFrame:
    return parts[0] if len(parts) == 1 else _union(parts[::2]).unionByName(_union(parts[1::2]))

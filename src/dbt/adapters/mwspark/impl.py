"""What the materializations and the gate's macros can ask of the warehouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dbt.adapters.base import BaseRelation, available
from dbt.adapters.contracts.connection import AdapterResponse
from dbt.adapters.mwspark.connections import MwSparkConnectionManager
from dbt.adapters.spark.impl import SparkAdapter
from dbt_common.exceptions import DbtRuntimeError

from mwhistory.errors import Failure
from mwhistory.load.seeds import read_seed
from mwhistory.spark import gate
from mwhistory.spark.sources import SCHEMA as SOURCE_SCHEMA
from mwhistory.spark.warehouse import Warehouse


class MwSparkAdapter(SparkAdapter):
    ConnectionManager = MwSparkConnectionManager
    connections: MwSparkConnectionManager

    def __init__(self, config: Any, mp_context: Any) -> None:
        super().__init__(config, mp_context)
        # YAML can switch a test on by a var, but cannot look for a package itself.
        config.cli_vars["has_dbt_expectations"] = Path(
            config.project_root, config.packages_install_path, "dbt_expectations"
        ).is_dir()
        if getattr(config.args, "WHICH", None) in ("build", "run", "test", "seed"):
            self.connections.open_early()

    @contextmanager
    def _warehouse(self) -> Iterator[Warehouse]:
        try:
            yield self.connections.warehouse
        except Failure as failure:
            raise DbtRuntimeError(str(failure)) from failure

    def submit_python_job(self, parsed_model: dict[str, Any], compiled_code: str) -> AdapterResponse:
        with self._warehouse() as warehouse, self.connections.exception_handler(compiled_code):
            names = {"spark": warehouse.spark, "read_table": warehouse.read_table}
            exec(compile(compiled_code, parsed_model["original_file_path"], "exec"), names)
        return AdapterResponse("OK")

    def list_relations_without_caching(self, schema_relation: BaseRelation) -> list[BaseRelation]:
        if schema_relation.schema == SOURCE_SCHEMA:
            self.connections.warehouse.sources.attach_all()
        return super().list_relations_without_caching(schema_relation)

    @available.parse_list
    def notices(self) -> list[str]:
        with self._warehouse() as warehouse:
            return warehouse.notices

    @available.parse_none
    def begin_table(self, relation: BaseRelation) -> str:
        with self._warehouse() as warehouse:
            return warehouse.tables.begin(str(relation))

    @available.parse_none
    def finish_table(self, relation: BaseRelation, location: str) -> None:
        with self._warehouse() as warehouse:
            warehouse.tables.finish(str(relation), location)

    @available.parse_none
    def write_seed(self, relation: BaseRelation, path: str, location: str) -> int:
        with self._warehouse() as warehouse:
            rows = read_seed(Path(self.config.project_root, path))
            warehouse.spark.createDataFrame(rows).coalesce(1).write.option("path", location).saveAsTable(str(relation))
            return rows.num_rows

    @available.parse_none
    def enforce_verdicts(self, relations: list[BaseRelation]) -> None:
        with self._warehouse() as warehouse:
            gate.enforce(warehouse, list(map(str, relations)))

    @available.parse_none
    def publish(self, parts: dict[str, BaseRelation], lineage: dict[str, list[str]]) -> None:
        with self._warehouse() as warehouse:
            gate.publish(warehouse, {name: str(relation) for name, relation in parts.items()}, lineage)

    @available.parse_none
    def published_locations(self, dataset: str) -> dict[str, str] | None:
        """Where each published snapshot's files are, or None in a target that does not publish."""
        with self._warehouse() as warehouse:
            return gate.locations(warehouse, dataset) if warehouse.target.publishes else None

    @available.parse_none
    def snapshot(self) -> str:
        with self._warehouse() as warehouse:
            return warehouse.build.snapshot

    @available.parse_none
    def column_definitions(self, query: str) -> str:
        with self._warehouse() as warehouse, self.connections.exception_handler(query):
            return ", ".join(f"`{name}` {kind}" for name, kind in warehouse.spark.sql(query).dtypes)

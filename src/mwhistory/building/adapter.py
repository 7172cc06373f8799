"""What both dbt adapters share: one open warehouse, and what the materializations and the gate ask of it."""

import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from dbt.adapters.base import BaseRelation, available
from dbt.adapters.base.meta import AdapterMeta
from dbt_common.exceptions import DbtRuntimeError

from mwhistory.building import audit
from mwhistory.building.dbt_project import DbtProject, variables_of
from mwhistory.building.gate import Refused
from mwhistory.building.warehouse import Warehouse
from mwhistory.engines.interface import SOURCE_SCHEMA, Ephemeral, Frame, Select, Slicing
from mwhistory.home.publications import publications_with
from mwhistory.home.tables import Traits
from mwhistory.load.sample import read_seed
from mwhistory.system.errors import Failure


class HomeConnections:
    """For a connection manager whose credentials have `as_target`."""

    profile: Any
    opened: Warehouse | None = None
    project: DbtProject
    _opening = threading.Lock()

    @property
    def warehouse(self) -> Warehouse:
        """Opened when first needed, so that `dbt parse` and `dbt ls` need neither the lock nor Java."""
        with self._opening, _reported():
            if self.opened is None:
                config, variables = self.profile, variables_of(self.profile)
                is_partial = any(getattr(getattr(config, "args", None), flag, None) for flag in ("EMPTY", "SAMPLE"))
                target = replace(config.credentials.as_target(), is_partial=is_partial)
                self.opened = Warehouse.open(target, self.project, variables.get("snapshot"), variables.get("accept"))
            return self.opened

    def add_query(self, sql: str, *args: Any, **kwargs: Any) -> Any:
        with _reported(), self.exception_handler(sql):  # type: ignore[attr-defined]
            # dbt's comment on a query names the model that is being built.
            self.warehouse.relations.prepare(re.sub(r'"node_id": "[^"]*"', "", sql))
        return super().add_query(sql, *args, **kwargs)  # type: ignore[misc]

    def cancel(self, connection: Any) -> None:
        if self.opened:
            self.opened.engine.cancel()


class HomeAdapter(metaclass=AdapterMeta):
    config: Any
    connections: Any
    Relation: Any

    def __init__(self, config: Any, mp_context: Any) -> None:
        super().__init__(config, mp_context)  # type: ignore[call-arg]
        self._project = DbtProject(self)
        self.connections.project = self._project
        if hasattr(config, "project_root"):
            self._project.prepare()
            if Warehouse.given and (schema := Warehouse.given.home.schema):
                self._project.build_in(schema)

    @contextmanager
    def _warehouse(self, sql: str = "") -> Iterator[Warehouse]:
        with self.connections.exception_handler(sql), _reported():
            try:
                yield self.connections.warehouse
            except Refused as refusal:
                self.connections.warehouse.refusal = refusal
                raise

    def list_relations_without_caching(self, schema_relation: BaseRelation) -> list[BaseRelation]:
        schema, warehouse = str(schema_relation.schema), self.connections.warehouse
        recorded = warehouse.relations.kinds(schema)
        has_others = warehouse.target.metastore and schema != SOURCE_SCHEMA
        others = super().list_relations_without_caching(schema_relation) if has_others else []  # type: ignore[misc]
        return [
            *(self.Relation.create(schema_relation.database, schema, name, kind) for name, kind in recorded.items()),
            *(each for each in others if each.identifier not in recorded),
        ]

    @available.parse_none
    def drop_relation(self, relation: BaseRelation) -> None:
        if not relation.schema or not relation.include_policy.schema:
            super().drop_relation(relation)  # type: ignore[misc]
            return
        self.cache_dropped(relation)  # type: ignore[attr-defined]
        with self._warehouse() as warehouse:
            warehouse.relations.drop(_name(relation))

    @available.parse_none
    def drop_schema(self, relation: BaseRelation) -> None:
        with self._warehouse() as warehouse:
            for name in warehouse.relations.kinds(str(relation.schema)):
                warehouse.relations.drop(f"{relation.schema}.{name}".lower())
        super().drop_schema(relation)  # type: ignore[misc]

    def cleanup_connections(self) -> None:
        if self.connections.opened and self.connections.opened is Warehouse.current:
            with _reported():
                self.connections.opened.relations.keep_strays()
        super().cleanup_connections()  # type: ignore[misc]

    @available.parse_none
    def write_python_table(
        self,
        relation: BaseRelation,
        code: str,
        traits: dict[str, Any],
        partition_by: list[str],
        meta: dict[str, Any] | None = None,
    ) -> None:
        with self._warehouse(code) as warehouse:
            origin = warehouse.origin(_name(relation), code, meta or {})
            if not warehouse.tables.resume(_name(relation), origin):
                rows = _run_python_model(warehouse, code, f"{relation.identifier}.py")
                warehouse.relations.write(_name(relation), rows, Traits(**traits), partition_by, origin)

    @available.parse_none
    def write_table(
        self,
        relation: BaseRelation,
        sql: str,
        traits: dict[str, Any],
        partition_by: list[str],
        meta: dict[str, Any] | None = None,
        ephemerals: Iterable[dict[str, Any]] = (),
    ) -> None:
        inside = [Ephemeral(each["name"], each["cte"], Slicing.of(each["meta"])) for each in ephemerals]
        with self._warehouse(sql) as warehouse:
            origin = warehouse.origin(_name(relation), sql, meta or {})
            if not warehouse.tables.resume(_name(relation), origin):
                select = Select(sql, Slicing.of(meta or {}), inside)
                warehouse.relations.write(_name(relation), select, Traits(**traits), partition_by, origin)

    @available.parse_none
    def define_view(self, relation: BaseRelation, sql: str, traits: dict[str, Any]) -> None:
        with self._warehouse(sql) as warehouse:
            warehouse.relations.define(_name(relation), sql, Traits(**traits))

    @available.parse_none
    def define_published(self, relation: BaseRelation, dataset: str, traits: dict[str, Any]) -> int:
        """Gives the number of snapshots that it shows. With none, nothing is defined."""
        with self._warehouse() as warehouse:
            if published := len(publications_with(warehouse.build.home, dataset)) * warehouse.publishes:
                warehouse.relations.define_published(_name(relation), dataset, Traits(**traits))
            return published

    @available.parse_none
    def lend_seed(self, model: dict[str, Any]) -> dict[str, Any]:
        """Lets a query read a seed's file. A column with a declared type comes as text."""
        config, path = model["config"], Path(model["root_path"], model["original_file_path"])
        with self._warehouse() as warehouse:
            rows = read_seed(path, config["column_types"], config["delimiter"])
            name = warehouse.relations.lend(f"seed_{model['name']}", rows)
        return {"name": name, "columns": rows.column_names, "rows": rows.num_rows}

    @available.parse_list
    def notices(self) -> list[str]:
        return self.connections.warehouse.notices + self._project.notices()

    @available.parse_none
    def keep_analyses(self) -> None:
        self.connections.warehouse.tables.keep_analyses(self._project.own_analyses())

    @available.parse_none
    def snapshot(self) -> str:
        return self.connections.warehouse.build.snapshot

    @available.parse_none
    def publishes(self) -> bool:
        return self.connections.warehouse.publishes

    @available.parse_none
    def enforce_verdicts(self, tables: list[str], lineage: dict[str, list[str]]) -> None:
        with self._warehouse() as warehouse:
            audit.enforce(warehouse, tables, lineage)

    @available.parse_none
    def publish(self, parts: dict[str, str], lineage: dict[str, list[str]], variables: dict[str, Any]) -> None:
        with self._warehouse() as warehouse:
            audit.publish(warehouse, parts, lineage, variables)


def _run_python_model(warehouse: Warehouse, code: str, file_name: str) -> Frame:
    session = warehouse.engine.session
    names: dict[str, Any] = {"spark": session}
    try:
        exec(compile(code, file_name, "exec"), names)
        return names["model"](names["dbtObj"](warehouse.relations.read), session)
    except (Failure, DbtRuntimeError):
        raise
    except Exception as error:
        raise Failure(f"Python Error: {type(error).__name__}: {error}") from error


def _name(relation: BaseRelation) -> str:
    return f"{relation.schema}.{relation.identifier}".lower()


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        raise DbtRuntimeError(str(failure)) from failure

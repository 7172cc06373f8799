"""What both dbt adapters share: one open session, and what the materializations and the gate ask of it."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from dbt.adapters.base import BaseRelation, available
from dbt.adapters.base.meta import AdapterMeta
from dbt_common.exceptions import DbtRuntimeError

from mwhistory.building import audit
from mwhistory.building.dbt_project import DbtProject, variables_of
from mwhistory.building.gate import Refused
from mwhistory.building.session import BuildSession
from mwhistory.engines.interface import SOURCE_SCHEMA, Frame
from mwhistory.home.publications import publications_with
from mwhistory.home.tables import Traits
from mwhistory.load.sample import read_seed
from mwhistory.system.errors import Failure


class HomeConnections:
    """For a connection manager whose credentials have `as_target`."""

    profile: Any
    opened: BuildSession | None = None
    project: DbtProject
    _opening = threading.Lock()

    @property
    def session(self) -> BuildSession:
        """Opened when first needed, so that `dbt parse` and `dbt ls` need neither the lock nor Java."""
        with self._opening, _reported():
            if self.opened is None:
                config, variables = self.profile, variables_of(self.profile)
                is_partial = any(getattr(getattr(config, "args", None), flag, None) for flag in ("EMPTY", "SAMPLE"))
                target = replace(config.credentials.as_target(), is_partial=is_partial)
                self.opened = BuildSession.open(
                    target, self.project, variables.get("snapshot"), variables.get("accept")
                )
            return self.opened

    def add_query(self, sql: str, *args: Any, **kwargs: Any) -> Any:
        with _reported(), self.exception_handler(sql):  # type: ignore[attr-defined]
            # dbt's comment on a query names the model that is being built.
            self.session.catalog.prepare(re.sub(r'"node_id": "[^"]*"', "", sql))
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
            if BuildSession.given and (schema := BuildSession.given.home.schema):
                self._project.build_in(schema)

    @contextmanager
    def _session(self, sql: str = "") -> Iterator[BuildSession]:
        with self.connections.exception_handler(sql), _reported():
            try:
                yield self.connections.session
            except Refused as refusal:
                self.connections.session.refusal = refusal
                raise

    def list_relations_without_caching(self, schema_relation: BaseRelation) -> list[BaseRelation]:
        schema, session = str(schema_relation.schema), self.connections.session
        recorded = session.catalog.kinds(schema)
        has_others = session.target.metastore and schema != SOURCE_SCHEMA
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
        with self._session() as session:
            session.catalog.drop(_name(relation))

    @available.parse_none
    def drop_schema(self, relation: BaseRelation) -> None:
        with self._session() as session:
            for name in session.catalog.kinds(str(relation.schema)):
                session.catalog.drop(f"{relation.schema}.{name}".lower())
        super().drop_schema(relation)  # type: ignore[misc]

    def cleanup_connections(self) -> None:
        if self.connections.opened and self.connections.opened is BuildSession.current:
            with _reported():
                self.connections.opened.catalog.store_unregistered()
        super().cleanup_connections()  # type: ignore[misc]

    @available.parse_none
    def write_table(
        self, relation: BaseRelation, code: str, traits: dict[str, Any], partition_by: list[str], language: str = "sql"
    ) -> None:
        with self._session(code) as session:
            name = _name(relation)
            rows: Callable[..., Frame] = (
                partial(_run_python_model, session) if language == "python" else session.catalog.select
            )
            session.catalog.write(name, code, partial(rows, name, code), Traits(**traits), partition_by)

    @available.parse_none
    def define_view(self, relation: BaseRelation, sql: str, traits: dict[str, Any]) -> None:
        with self._session(sql) as session:
            session.catalog.define(_name(relation), sql, Traits(**traits))

    @available.parse_none
    def define_published(self, relation: BaseRelation, dataset: str, traits: dict[str, Any]) -> int:
        """Gives the number of snapshots that it shows. With none, nothing is defined."""
        with self._session() as session:
            if published := len(publications_with(session.build.home, dataset)) * session.publishes:
                session.catalog.define_published(_name(relation), dataset, Traits(**traits))
            return published

    @available.parse_none
    def register_seed(self, model: dict[str, Any]) -> dict[str, Any]:
        """Lets a query read a seed's file. A column with a declared type comes as text."""
        config, path = model["config"], Path(model["root_path"], model["original_file_path"])
        with self._session() as session:
            rows = read_seed(path, config["column_types"], config["delimiter"])
            name = session.catalog.register(f"seed_{model['name']}", rows)
        return {"name": name, "columns": rows.column_names, "rows": rows.num_rows}

    @available.parse_list
    def notices(self) -> list[str]:
        session = self.connections.session
        once, mark = self._project.notices(), session.build.home.root / "dbt" / "expectations-notice-given"
        if not once or mark.exists():
            return session.notices
        mark.parent.mkdir(exist_ok=True)
        mark.touch()
        return session.notices + once

    @available.parse_none
    def keep_analyses(self) -> None:
        self.connections.session.tables.keep_analyses(self._project.own_analyses())

    @available.parse_none
    def snapshot(self) -> str:
        return self.connections.session.build.snapshot

    @available.parse_none
    def publishes(self) -> bool:
        return self.connections.session.publishes

    @available.parse_none
    def enforce_verdicts(self, tables: list[str]) -> None:
        with self._session() as session:
            audit.enforce(session, tables)

    @available.parse_none
    def publish(self, parts: dict[str, str], variables: dict[str, Any]) -> None:
        with self._session() as session:
            audit.publish(session, parts, variables)


def _run_python_model(session: BuildSession, name: str, code: str) -> Frame:
    connection = session.engine.session
    names: dict[str, Any] = {"spark": connection}
    try:
        exec(compile(code, f"{name}.py", "exec"), names)
        return names["model"](names["dbtObj"](session.catalog.read), connection)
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

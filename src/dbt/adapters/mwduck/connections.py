"""The profile's fields, and connections to the embedded engine's database."""

from dataclasses import dataclass
from typing import Any

import duckdb
from dbt.adapters.contracts.connection import Connection, ConnectionState
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.environments.local import DuckDBConnectionWrapper, LocalEnvironment

from mwhistory.building.adapter import HomeConnections
from mwhistory.engines.interface import Engine, Target
from mwhistory.system.errors import BadInput

REFUSED = ("config_options", "filesystems", "remote", "plugins", "module_paths")


@dataclass
class MwDuckCredentials(DuckDBCredentials):
    # A table is replaced whole in any case.
    disable_transactions: bool = True
    publishes: bool = True

    @property
    def type(self) -> str:
        return "mwduck"

    def _connection_keys(self) -> tuple[str, ...]:
        return "database", "schema", "publishes"

    def as_target(self) -> Target:
        given = {name: getattr(self, name) for name in REFUSED} | {"path": self.path != ":memory:"}
        if refused := [name for name, value in given.items() if value]:
            raise BadInput(
                f"A profile of type mwduck cannot have `{refused[0]}`: its tables are Parquet files in MWHISTORY_HOME. "
                "Take it out of profiles.yml. `attach` reads another database."
            )
        setup = [*map(_loading, self.extensions or ()), *self.secrets_sql()]
        setup += [each.to_sql() for each in self.attach or ()]
        settings = {name: str(value) for name, value in (self.settings or {}).items()}
        return Target("embedded", self.schema, self.publishes, settings, setup=setup)


def _loading(extension: str | dict[str, str]) -> str:
    """One that is built in, or was installed before, needs no network."""
    name, repository = (extension, None) if isinstance(extension, str) else (extension["name"], extension.get("repo"))
    known = duckdb.execute("select installed from duckdb_extensions() where extension_name = ?", [name]).fetchall()
    if known == [(True,)]:
        return f"load {name}"
    return f"install {name}{f' from {repository}' if repository else ''}; load {name}"


class SessionHandle(DuckDBConnectionWrapper):
    """dbt's own statements, such as hooks and `sql_header`, run on the connection that runs the model."""

    def __init__(self, engine: Any) -> None:
        super().__init__(engine.session, env=None)
        self.close = engine.end_session  # type: ignore[method-assign]


class MwDuckConnectionManager(HomeConnections, DuckDBConnectionManager):
    TYPE = "mwduck"

    @classmethod
    def open(cls, connection: Connection) -> Connection:
        if connection.state != ConnectionState.OPEN:
            DuckDBConnectionManager._ENV = LocalEnvironment(connection.credentials)  # type: ignore[assignment]
            connection.handle, connection.state = SessionHandle(Engine.current), ConnectionState.OPEN
        return connection

    def add_begin_query(self) -> None:
        """There are no transactions, as on Spark."""

    def add_commit_query(self) -> None: ...

    def commit(self) -> None: ...

    def begin(self) -> None: ...

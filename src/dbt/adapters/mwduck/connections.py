"""The profile's fields, and connections to the embedded engine's database."""

from dataclasses import dataclass
from typing import Any

from dbt.adapters.contracts.connection import Connection, ConnectionState
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.environments.local import LocalEnvironment

from mwhistory.building.adapter import HomeConnections
from mwhistory.engine import Engine, Target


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
        return Target("embedded", self.schema, self.publishes)


class MwDuckConnectionManager(HomeConnections, DuckDBConnectionManager):
    TYPE = "mwduck"

    @classmethod
    def open(cls, connection: Connection) -> Connection:
        if connection.state != ConnectionState.OPEN:
            engine: Any = Engine.current
            environment: Any = LocalEnvironment(connection.credentials)
            environment.conn = engine.db.cursor()
            DuckDBConnectionManager._ENV = environment
            connection.handle, connection.state = environment.handle(), ConnectionState.OPEN
        return connection

    def add_begin_query(self) -> None:
        """There are no transactions, as on Spark."""

    def add_commit_query(self) -> None: ...

    def commit(self) -> None: ...

    def begin(self) -> None: ...

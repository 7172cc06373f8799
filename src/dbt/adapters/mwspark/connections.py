"""The profile's fields, and connections that all share one open warehouse."""

import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from dbt.adapters.spark.connections import SparkConnectionManager, SparkConnectionMethod, SparkCredentials
from dbt_common.exceptions import DbtRuntimeError

from mwhistory.errors import Failure
from mwhistory.spark.session import Target
from mwhistory.spark.warehouse import Warehouse


@dataclass
class MwSparkCredentials(SparkCredentials):
    method: SparkConnectionMethod = SparkConnectionMethod.SESSION
    host: str | None = "localhost"
    warehouse: str = ""
    metastore: str = ""
    publishes: bool = True

    @property
    def type(self) -> str:
        return "mwspark"

    def _connection_keys(self) -> tuple[str, ...]:
        return "schema", "warehouse", "publishes"


class MwSparkConnectionManager(SparkConnectionManager):
    TYPE = "mwspark"
    _opening = threading.Lock()
    _warehouse: Warehouse | None = None

    @property
    def warehouse(self) -> Warehouse:
        """Opened when first needed, so that `dbt parse` and `dbt ls` need neither the lock nor Java."""
        with self._opening:
            if self._warehouse is None:
                profile: Any = self.profile
                given = profile.credentials
                target = Target(given.server_side_parameters, given.warehouse, given.metastore, given.publishes)
                # Read here and not through var(), which would render a reason as a template.
                variables = profile.vars.to_dict() | profile.cli_vars
                try:
                    self._warehouse = Warehouse.open(target, variables.get("snapshot"), variables.get("accept"))
                except Failure as failure:
                    raise DbtRuntimeError(str(failure)) from failure
            return self._warehouse

    def open_early(self) -> None:
        """Start Spark while dbt parses the project. A failure comes again at the first query, which reports it."""

        def attempt() -> None:
            # Each file and each call to the JVM would otherwise wait 5 ms for the parser to yield the interpreter.
            interval = sys.getswitchinterval()
            sys.setswitchinterval(0.00005)
            with suppress(Exception):
                _ = self.warehouse
            sys.setswitchinterval(interval)

        threading.Thread(target=attempt, daemon=True).start()

    def add_query(self, sql: str, *args: Any, **kwargs: Any) -> Any:
        self.warehouse.sources.attach_for(sql)
        return super().add_query(sql, *args, **kwargs)

    def cancel(self, connection: Any) -> None:
        if self._warehouse:
            self._warehouse.spark.sparkContext.cancelAllJobs()

"""The profile's fields, and connections that all share one open warehouse."""

import sys
import threading
from contextlib import suppress
from dataclasses import dataclass

from dbt.adapters.spark.connections import SparkConnectionManager, SparkConnectionMethod, SparkCredentials

from mwhistory.building.adapter import HomeConnections
from mwhistory.engines.interface import Target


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

    def as_target(self) -> Target:
        parameters = self.server_side_parameters
        return Target("spark", str(self.schema), self.publishes, parameters, self.warehouse, self.metastore)


class MwSparkConnectionManager(HomeConnections, SparkConnectionManager):
    TYPE = "mwspark"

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

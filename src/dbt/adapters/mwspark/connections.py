"""The profile's fields, and connections that all share one open warehouse."""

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

"""dbt-spark over the home's tables."""

from typing import Any

from dbt.adapters.mwspark.connections import MwSparkConnectionManager
from dbt.adapters.spark.impl import SparkAdapter

from mwhistory.building.adapter import HomeAdapter
from mwhistory.system.processes import attempt_ahead


class MwSparkAdapter(HomeAdapter, SparkAdapter):
    ConnectionManager = MwSparkConnectionManager

    def __init__(self, config: Any, mp_context: Any) -> None:
        super().__init__(config, mp_context)
        if getattr(getattr(config, "args", None), "WHICH", None) in ("build", "run", "test", "seed"):
            attempt_ahead(lambda: self.connections.session)  # Spark starts while dbt parses the project.

"""dbt-spark on a session inside the dbt process, with Python models and write-audit-publish."""

from dbt.adapters.base import AdapterPlugin
from dbt.adapters.mwspark.connections import MwSparkCredentials
from dbt.adapters.mwspark.impl import MwSparkAdapter
from dbt.include import mwhistory

Plugin = AdapterPlugin(
    adapter=MwSparkAdapter,  # type: ignore[arg-type]
    credentials=MwSparkCredentials,
    include_path=mwhistory.PACKAGE_PATH,
    dependencies=["spark"],
)

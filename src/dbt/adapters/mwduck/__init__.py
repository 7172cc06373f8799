"""dbt-duckdb with the same tables, Python models and write-audit-publish as `mwspark`."""

from dbt.adapters.base import AdapterPlugin
from dbt.adapters.mwduck.connections import MwDuckCredentials
from dbt.adapters.mwduck.impl import MwDuckAdapter
from dbt.include import mwhistory

Plugin = AdapterPlugin(
    adapter=MwDuckAdapter,  # type: ignore[arg-type]
    credentials=MwDuckCredentials,
    include_path=mwhistory.PACKAGE_PATH,
    dependencies=["duckdb"],
)

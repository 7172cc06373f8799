"""dbt-duckdb over the home's tables."""

from dataclasses import dataclass, field
from typing import Any

from dbt.adapters.base.relation import Policy
from dbt.adapters.duckdb.impl import DuckDBAdapter
from dbt.adapters.duckdb.relation import DuckDBRelation
from dbt.adapters.mwduck.connections import MwDuckConnectionManager

from mwhistory.building.adapter import HomeAdapter


@dataclass(frozen=True, eq=False, repr=False)
class MwDuckRelation(DuckDBRelation):
    """Named as on Spark, so that both engines mean the same by `mwhistory.mediawiki_history`."""

    include_policy: Policy = field(default_factory=lambda: Policy(database=False))
    quote_policy: Policy = field(default_factory=lambda: Policy(database=False, schema=False, identifier=False))

    def render(self) -> str:
        """Only a database that the profile attaches is named."""
        is_attached = self.database not in (None, "memory") and self.include_policy.schema and not self.external
        return f"{self.database}.{super().render()}" if is_attached else super().render()


class MwDuckAdapter(HomeAdapter, DuckDBAdapter):
    ConnectionManager = MwDuckConnectionManager
    Relation = MwDuckRelation

    @classmethod
    def is_cancelable(cls) -> bool:
        return True

    def get_filtered_catalog(self, relation_configs: Any, used_schemas: Any, relations: Any = None) -> Any:
        """DuckDB lists only what it was shown."""
        known = self.connections.session.catalog
        known.prepare(" ".join(f"{schema}.{name}" for _, schema in used_schemas for name in known.kinds(schema)))
        return super().get_filtered_catalog(relation_configs, used_schemas, relations)

"""Walks each component of names backward, then each account forward: one row per state and per unlinked entry."""

from typing import Any

from pyspark.sql import DataFrame, SparkSession

from mwhistory.reconstruct.batches.users import SCHEMA, walk_batches
from mwhistory.spark.evidence import sorted_by_component

# A name that no rename touches is a component by itself.
COMPONENT = "coalesce(component, vertex) as component"


def model(dbt: Any, session: SparkSession) -> DataFrame:
    dbt.config(materialized="table")
    components = dbt.ref("int_components")
    accounts = dbt.ref("int_accounts").join(components, "vertex", "left").selectExpr(
        "wiki_db", COMPONENT, "snapshot_end", "account_id", "name", "registered_at", "first_edit_at",
        "memberships.name as groups", "memberships.until as group_expiries", "blocks",
    )  # fmt: skip
    events = dbt.ref("int_log_events").where("entity = 'user' and reason is null")
    events = events.join(components, "vertex", "left").selectExpr(
        "wiki_db", COMPONENT, "kind", "logged_at as happened_at", "title as name", "new_title as new_name", "log_id",
        "log_action", "entity_id as account_id", "old_groups", "new_groups as groups", "group_expiries", "block_flags",
        "block_id", "total", "until", "is_end_unknown", "user_id", "user_text", "fingerprint",
    )  # fmt: skip
    return sorted_by_component(account=accounts, event=events).mapInArrow(walk_batches, SCHEMA)

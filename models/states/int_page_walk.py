"""Walks each component of titles backward: one row per page state, per placed revision and per unlinked entry."""

from typing import Any

from pyspark.sql import DataFrame, SparkSession

from mwhistory.reconstruct.batches.pages import SCHEMA, walk_batches
from mwhistory.spark.evidence import sorted_by_component


def model(dbt: Any, session: SparkSession) -> DataFrame:
    dbt.config(materialized="table")
    scope = dbt.ref("int_title_scope")
    titles = dbt.ref("int_page_titles").join(scope, "vertex")
    walked_pages = titles.select("wiki_db", "page_key", "component", "needs_all_revisions").distinct()

    events = dbt.ref("int_log_events").where("entity = 'page' and reason is null").join(scope, "vertex").selectExpr(
        "wiki_db", "component", "kind", "logged_at as happened_at", "namespace", "title", "new_namespace", "new_title",
        "log_id", "entity_id as page_key", "coalesce(summary_revision_id, revision_id) as revision_id",
        "until", "last_id", "since", "first_id", "total",
        "log_action = 'move_redir' as over_redirect", "user_id", "user_text", "fingerprint",
        "log_type = 'summary' as is_summary",
    )  # fmt: skip
    pages = titles.where("is_live").select("wiki_db", "component", "page_key", "namespace", "title", "is_redirect")
    revisions = dbt.ref("int_revisions").join(walked_pages, ["wiki_db", "page_key"])
    revisions = revisions.join(dbt.ref("int_distant_parents"), ["wiki_db", "page_key", "position"], "left")
    revisions = revisions.where("is_past_known and (needs_all_revisions or position = 1)").selectExpr(
        "wiki_db", "component", "page_key", "revision_id", "parent_id", "saved_at as happened_at", "user_id",
        "user_text", "text_bytes", "if(sha1 is null, null, xxhash64(sha1)) as text_hash",
        "archived.namespace", "archived.title", "archived.batch", "archived.not_before",
        "position = 1 and is_missing as is_orphan", "is_archived and hidden_bits = 15 as is_suppressed",
    )  # fmt: skip
    return sorted_by_component(event=events, page=pages, revision=revisions).mapInArrow(walk_batches, SCHEMA)

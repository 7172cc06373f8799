"""One row per log entry: the event that it tells of, or the reason why it gives none."""

from collections import defaultdict
from functools import partial
from typing import Any

from pyspark.sql import DataFrame, SparkSession

from mwhistory.namespaces import Namespace, Prefixes
from mwhistory.reconstruct.batches.logs import SCHEMA, parse_batches


def model(dbt: Any, session: SparkSession) -> DataFrame:
    dbt.config(materialized="table")
    namespaces = defaultdict(list)
    for wiki, *namespace in dbt.source("mediawiki", "namespace").select("wiki_db", *Namespace._fields).collect():
        namespaces[wiki].append(Namespace._make(namespace))
    stranded = defaultdict(list)
    for wiki, title in dbt.ref("stg_stranded_titles").collect():
        stranded[wiki].append(title)
    prefixes = {wiki: Prefixes(listed, stranded[wiki]) for wiki, listed in namespaces.items()}
    events = dbt.ref("int_log_entries").mapInArrow(partial(parse_batches, prefixes=prefixes), SCHEMA)
    # The same hash as the `vertex` macro's.
    return events.selectExpr(
        "*",
        "xxhash64(wiki_db, entity, namespace, title) as vertex",
        "xxhash64(wiki_db, entity, new_namespace, new_title) as new_vertex",
    )

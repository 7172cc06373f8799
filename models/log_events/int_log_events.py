"""One row per log entry: the event that it tells of, or the reason why it gives none."""

from collections import defaultdict
from functools import partial
from typing import Any

from pyspark.sql import DataFrame, SparkSession

from mwhistory.batches.logs import SCHEMA, parse_batches
from mwhistory.namespaces import Namespace, Prefixes


def model(dbt: Any, session: SparkSession) -> DataFrame:
    dbt.config(materialized="table")
    namespaces = defaultdict(list)
    for wiki, *namespace in dbt.source("mediawiki", "namespace").select("wiki_db", *Namespace._fields).collect():
        namespaces[wiki].append(Namespace._make(namespace))
    prefixes = {wiki: Prefixes(listed) for wiki, listed in namespaces.items()}
    events = dbt.ref("int_log_entries").mapInArrow(partial(parse_batches, prefixes=prefixes), SCHEMA)
    # The same hash as the `vertex` macro's.
    return events.selectExpr(
        "*",
        "xxhash64(wiki_db, entity, namespace, title) as vertex",
        "xxhash64(wiki_db, entity, new_namespace, new_title) as new_vertex",
    )

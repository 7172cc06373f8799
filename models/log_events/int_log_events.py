"""One row per log entry: the event that it tells of, or the reason why it gives none."""

from collections import defaultdict
from functools import partial
from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.mediawiki.namespaces import Namespace, Prefixes
from mwhistory.reconstruct.batches.logs import SCHEMA, parse_batches


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    engine = Engine.current
    namespaces, stranded = defaultdict(list), defaultdict(list)
    for row in engine.rows(dbt.source("mediawiki", "namespace")):
        namespaces[row["wiki_db"]].append(Namespace._make(row[name] for name in Namespace._fields))
    for row in engine.rows(dbt.ref("stg_stranded_titles")):
        stranded[row["wiki_db"]].append(row["title"])
    prefixes = {wiki: Prefixes(listed, stranded[wiki]) for wiki, listed in namespaces.items()}
    return engine.map_batches(dbt.ref("int_log_entries"), partial(parse_batches, prefixes=prefixes), SCHEMA)

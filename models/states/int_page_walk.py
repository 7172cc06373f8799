"""Walks each component of titles backward: one row per page state, per placed revision and per unlinked entry."""

from functools import partial
from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.reconstruct.batches.pages import SCHEMA, walk_batches
from mwhistory.system.memory import memory_bytes


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    engine, giants = Engine.current, dbt.ref("int_giant_components")
    revisions = dbt.ref("int_thinned_revisions") if engine.rows(giants) else dbt.ref("int_walked_revisions")
    evidence = {
        "event": dbt.ref("int_page_events"),
        "page": dbt.ref("int_walked_pages"),
        "revision": revisions,
    }
    return engine.map_components(evidence, partial(walk_batches, memory=memory_bytes() // 2), SCHEMA)

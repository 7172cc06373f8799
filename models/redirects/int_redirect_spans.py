"""Goes forward through each page that may have been a redirect: one row per span."""

from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.reconstruct.batches.spans import REDIRECT_SCHEMA, redirect_batches


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    evidence = {"state": dbt.ref("int_redirect_states"), "revision": dbt.ref("int_redirect_revisions")}
    return Engine.current.map_components(evidence, redirect_batches, REDIRECT_SCHEMA)

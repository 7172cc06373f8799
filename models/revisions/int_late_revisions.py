"""One row per revision that reached its wiki long after it was saved, with the earliest time at which it can have."""

from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.reconstruct.batches.clock import SCHEMA, late_batches


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    return Engine.current.map_components({"time": dbt.ref("int_revision_times")}, late_batches, SCHEMA)

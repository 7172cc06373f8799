"""Walks each component of names backward, then each account forward: one row per state and per unlinked entry."""

from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.reconstruct.batches.users import SCHEMA, walk_batches


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    evidence = {"account": dbt.ref("int_walked_accounts"), "event": dbt.ref("int_user_events")}
    return Engine.current.map_components(evidence, walk_batches, SCHEMA)

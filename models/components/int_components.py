"""One row per title or name that is linked to another, with its connected component."""

from typing import Any

from mwhistory.engines.interface import Engine, Frame


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    return Engine.current.components(dbt.ref("int_edges"))

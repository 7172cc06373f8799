"""Goes forward through the protection log of each component: one row per span and per unlinked entry."""

from typing import Any

from mwhistory.engines.interface import Engine, Frame
from mwhistory.reconstruct.batches.spans import PROTECTION_SCHEMA, protection_batches


def model(dbt: Any, session: Any) -> Frame:
    dbt.config(materialized="table")
    evidence = {
        "state": dbt.ref("int_protected_states"),
        "entry": dbt.ref("int_protection_entries"),
        "stored": dbt.ref("int_stored_protections"),
    }
    return Engine.current.map_components(evidence, protection_batches, PROTECTION_SCHEMA)

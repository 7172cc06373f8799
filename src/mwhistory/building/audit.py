"""Reads what the models found from their tables, and hands it to the gate."""

from typing import Any

from mwhistory.building import gate
from mwhistory.building.warehouse import Warehouse
from mwhistory.engines.interface import SOURCE_SCHEMA

VERDICTS = ["history_verdicts", "reduced_verdicts"]
COLUMNS = """
    reference_snapshot, dataset, check_name, wiki_db, event_entity, event_type, metric, previous_value, new_value,
    growth, accepted_reason
"""
STORED = f"(select wiki_db from {SOURCE_SCHEMA}.revision union all select wiki_db from {SOURCE_SCHEMA}.archive)"


def enforce(warehouse: Warehouse, verdict_tables: list[str], lineage: dict[str, list[str]]) -> None:
    """A run on part of the rows has no verdict."""
    if not warehouse.target.is_partial:
        gate.judge(warehouse.build, _faults(warehouse, verdict_tables, lineage), is_recorded=warehouse.publishes)


def publish(
    warehouse: Warehouse, parts: dict[str, str], lineage: dict[str, list[str]], variables: dict[str, Any]
) -> None:
    """The verdicts are read again here, so that no choice of models to run gets around them."""
    verdict_tables = [parts[each] for each in VERDICTS]
    if warehouse.target.is_partial or not warehouse.publishes:
        return enforce(warehouse, verdict_tables, lineage)

    def counts(rows: str) -> dict[str, int]:
        found = warehouse.rows(f"select wiki_db, count(*) as revisions from {rows} group by wiki_db")
        return {each["wiki_db"]: each["revisions"] for each in found}

    faults = _faults(warehouse, verdict_tables, lineage)
    candidate = gate.Candidate(
        schema=warehouse.schema,
        folders={part: warehouse.tables.folder(table) for part, table in parts.items()},
        faults=faults,
        guards=warehouse.rows(f"select {COLUMNS} from {verdict_tables[0]} where check_name <> 'growth'"),
        in_history=counts(f"{parts['mediawiki_history']} where event_entity = 'revision'"),
        stored=counts(STORED),
        variables=variables,
    )
    warehouse.publication = gate.publish(warehouse.build, candidate)


def _faults(warehouse: Warehouse, verdict_tables: list[str], lineage: dict[str, list[str]]) -> list[gate.Row]:
    if warehouse.publishes:
        warehouse.tables.require_current(lineage, warehouse.build.fingerprint, warehouse.build.snapshot)
    return warehouse.rows(" union all ".join(f"select {COLUMNS} from {each} where refuses" for each in verdict_tables))

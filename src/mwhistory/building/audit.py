"""Reads what the models found from their tables, and hands it to the gate."""

from collections.abc import Sequence
from typing import Any

from mwhistory.building import gate
from mwhistory.building.session import BuildSession
from mwhistory.engines.interface import SOURCE_SCHEMA

VERDICTS = ["history_verdicts", "reduced_verdicts"]
COLUMNS = """
    reference_snapshot, dataset, check_name, wiki_db, event_entity, event_type, metric, previous_value, new_value,
    growth, accepted_reason
"""
STORED = f"(select wiki_db from {SOURCE_SCHEMA}.revision union all select wiki_db from {SOURCE_SCHEMA}.archive)"


def enforce(session: BuildSession, verdict_tables: list[str]) -> None:
    """A run on part of the rows has no verdict."""
    if not session.target.is_partial:
        gate.judge(session.build, _faults(session, verdict_tables), is_recorded=session.publishes)


def publish(session: BuildSession, parts: dict[str, str], variables: dict[str, Any]) -> None:
    """The verdicts are read again here, so that no choice of models to run gets around them."""
    verdict_tables = [parts[each] for each in VERDICTS]
    if session.target.is_partial or not session.publishes:
        return enforce(session, verdict_tables)

    def counts(rows: str) -> dict[str, int]:
        found = session.rows(f"select wiki_db, count(*) as revisions from {rows} group by wiki_db")
        return {each["wiki_db"]: each["revisions"] for each in found}

    faults = _faults(session, verdict_tables, list(parts.values()))
    candidate = gate.Candidate(
        schema=session.schema,
        folders={part: session.tables.folder(table) for part, table in parts.items()},
        faults=faults,
        guards=session.rows(f"select {COLUMNS} from {verdict_tables[0]} where check_name <> 'growth'"),
        in_history=counts(f"{parts['mediawiki_history']} where event_entity = 'revision'"),
        stored=counts(STORED),
        variables=variables,
    )
    session.publication = gate.publish(session.build, candidate)


def _faults(session: BuildSession, verdict_tables: list[str], others: Sequence[str] = ()) -> list[gate.Row]:
    if session.publishes:
        session.tables.require_current(
            session.project.lineage([*verdict_tables, *others]), session.build.fingerprint, session.build.snapshot
        )
    return session.rows(" union all ".join(f"select {COLUMNS} from {each} where refuses" for each in verdict_tables))

"""The gate: records the verdict, stops a refused snapshot, and publishes one that passed."""

from typing import Any

from mwhistory.building.proof import require_proof
from mwhistory.building.warehouse import Warehouse
from mwhistory.home.inventory import take_inventory
from mwhistory.home.load_records import folders_of
from mwhistory.home.publications import ABOUT, Publication, absolute, find_publication
from mwhistory.home.verdicts import Verdict
from mwhistory.system.errors import Failure

FAULT_COLUMNS = "dataset, check_name, wiki_db, event_entity, event_type, metric, previous_value, new_value, growth"


def enforce(warehouse: Warehouse, verdict_tables: list[str], lineage: dict[str, list[str]]) -> Verdict | None:
    """A run on part of the rows has no verdict."""
    build = warehouse.build
    if warehouse.target.is_partial:
        return None
    if warehouse.target.publishes:
        warehouse.tables.require_current(lineage, build.fingerprint, build.snapshot)
    sql = " union all ".join(f"select {FAULT_COLUMNS} from {table} where refuses" for table in verdict_tables)
    faults = sorted(warehouse.rows(sql), key=repr)
    reference = build.reference.snapshot if build.reference else None
    verdict = Verdict(
        build.snapshot, folders_of(build.loads), reference, faults, build.accepted_reason if faults else None
    )
    if warehouse.target.publishes:
        verdict.save(build.home)
    if verdict.is_refused:
        raise Failure(verdict.refusal())
    return verdict


def publish(
    warehouse: Warehouse, parts: dict[str, str], lineage: dict[str, list[str]], variables: dict[str, Any]
) -> None:
    """The verdicts are read again here, so that no choice of models to run gets around them."""
    build = warehouse.build
    verdict = enforce(warehouse, [table for part, table in parts.items() if part.endswith("_verdicts")], lineage)
    if not (verdict and warehouse.target.publishes):
        return
    require_proof(warehouse, parts)
    earlier = find_publication(build.home, build.snapshot)
    folders = {part: warehouse.tables.folder(table) for part, table in parts.items()}
    Publication(
        snapshot=build.snapshot,
        wikis=list(build.loads),
        loads=verdict.loads,
        parts=folders,
        namespaces={wiki: [list(each) for each in listed] for wiki, listed in build.namespaces.items()},
        reference=verdict.reference,
        accepted_reason=verdict.accepted_reason,
        replaced=list(earlier.parts.values()) if earlier else [],
        files={part: take_inventory(absolute(build.home, folder)) for part, folder in folders.items()},
        about={wiki: {name: getattr(load, name) for name in ABOUT} for wiki, load in build.loads.items()},
        variables=variables,
    ).save(build.home)

"""What is loaded, published or refused, and why."""

from typing import Any

from mwhistory.home import Home
from mwhistory.load.loads import folders_of, read_loads
from mwhistory.publish.publications import find_publication
from mwhistory.publish.verdicts import find_verdict
from mwhistory.times import snapshot_order


def snapshot_statuses(home: Home) -> list[dict[str, Any]]:
    snapshots = {*home.snapshots("loads"), *home.snapshots("published")}
    return [_status(home, snapshot) for snapshot in sorted(snapshots, key=snapshot_order)]


def _status(home: Home, snapshot: str) -> dict[str, Any]:
    loads, publication, verdict = (
        read_loads(home, snapshot),
        find_publication(home, snapshot),
        find_verdict(home, snapshot),
    )
    status, why = "loaded", ["not built yet: run `mwhistory build`"]
    if publication:
        status, why = (
            "published",
            [
                f"passed against {publication.reference}"
                if publication.reference
                else "first snapshot, passed on invariants"
            ],
        )
        if publication.accepted_reason:
            why = [f"refused by the check, and accepted: {publication.accepted_reason}"]
        if loads and not publication.is_of(loads):
            why.append("loaded again since: run `mwhistory build`")
    if verdict and verdict.is_refused and folders_of(loads) == verdict.loads:
        status, why = "refused", verdict.fault_lines() + ["an earlier build of it stays published"] * bool(publication)
    return {
        "snapshot": snapshot,
        "status": status,
        "wiki_db": list(loads) or (publication.wikis if publication else []),
        "is_published": bool(publication),
        "why": why,
        "warnings": [f"{wiki}: {warning}" for wiki, load in loads.items() for warning in load.warnings],
    }

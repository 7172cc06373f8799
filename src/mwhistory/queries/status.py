"""What is loaded, published or refused, and why."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, folders_of, read_loads
from mwhistory.home.publications import damage_to_snapshot, find_publication
from mwhistory.home.tables import TableRegistry, stale_warning
from mwhistory.home.verdicts import find_verdict, named_baselines
from mwhistory.queries.formats import print_table
from mwhistory.queries.published import Published
from mwhistory.system.storage import is_remote
from mwhistory.system.words import in_bytes, printable

WIKIS_LISTED = 20


def snapshot_statuses(home: Home) -> list[dict[str, Any]]:
    return [_status(home, snapshot) for snapshot in home.all_snapshots()]


def home_statuses(home: Home, is_thorough: bool) -> list[dict[str, Any]]:
    """A cluster's storage is asked only if `is_thorough`."""
    of_home = {"disk_bytes": home.disk_bytes(), "running": _running(home), "stale_models": TableRegistry(home).stale()}
    statuses = snapshot_statuses(home)
    for each in statuses:
        publication = find_publication(home, each["snapshot"])
        is_near = not publication or not any(map(is_remote, publication.parts.values()))
        damage = damage_to_snapshot(home, each["snapshot"], is_thorough) if is_thorough or is_near else ()
        each |= {"damage": list(damage), **of_home}
    return statuses


def problems_of(home: Home, max_age: timedelta | None, is_thorough: bool) -> Iterator[str]:
    """What a monitor should hear of. A wiki from files is always carried over, so only its age counts against it."""
    statuses = home_statuses(home, is_thorough)
    damage = [line for each in statuses for line in each["damage"]]
    yield from damage
    if statuses and statuses[-1]["status"] == "refused":
        yield f"Snapshot {statuses[-1]['snapshot']} is refused by the check. `mwhistory status` says why."
    elif statuses and not _running(home) and any("run `mwhistory build" in each for each in statuses[-1]["why"]):
        yield f"Snapshot {statuses[-1]['snapshot']} is loaded and not published. Run `mwhistory build`."
    if not home.snapshots("published"):
        yield f"Nothing is published in {home.root}."
    elif not damage:
        published, now = Published.open(None, home=home), datetime.now(UTC).replace(tzinfo=None)
        loads = read_loads(home, published.publication.snapshot)
        for wiki in published.publication.wikis:
            if (load := loads.get(wiki)) and load.stale_since and (load.origin or load.found):
                yield f"{wiki} is stale: it was last read for snapshot {load.stale_since}."
            elif max_age and (end := _known_until(published, wiki, load)) < now - max_age:
                yield f"{wiki} is too old: its data end at {end}."


def _known_until(published: Published, wiki: str, load: Load | None) -> datetime:
    """A quiet wiki's SQLite file that was read for a day's snapshot is as new as that day."""
    end, snapshot = published.data_end(wiki), published.publication.snapshot
    is_read_again = load and load.origin and not load.read_at and len(snapshot) == len("YYYY-MM-DD")
    return max(end, datetime.fromisoformat(snapshot)) if is_read_again else end


def print_statuses(home: Home, statuses: list[dict[str, Any]], is_verified: bool) -> None:
    if holder := _running(home):
        print(printable(f"Running now: {holder}."))
    if not statuses:
        return print("Nothing is loaded. Run `mwhistory run DUMP`, or `mwhistory demo` for the sample.")
    print(f"{'The sample, in' if home.is_sample else 'In'} {home.root}, {in_bytes(statuses[0]['disk_bytes'])} on disk:")
    rows, sources = [], []
    for each in statuses:
        wikis = ", ".join(each["wiki_db"]) if len(each["wiki_db"]) <= 4 else f"{len(each['wiki_db'])} wikis"
        rows += [[each["snapshot"], each["status"], wikis, each["why"][0]]]
        rows += [["", "", "", line] for line in each["why"][1:]]
        for wiki in each["wikis"][:WIKIS_LISTED]:
            stale = f" (stale: read for {wiki['stale_since']})" if wiki["stale_since"] else ""
            sources.append([each["snapshot"], wiki["wiki_db"], wiki["sizes"], " ".join(wiki["sources"]) + stale])
        if (more := len(each["wikis"]) - WIKIS_LISTED) > 0:
            sources.append([each["snapshot"], f"{more:,} more", "see --format json", ""])
    print_table(["snapshot", "status", "wikis", "why"], rows)
    if sources:
        print()
        print_table(["snapshot", "wiki", "loaded", "source"], sources)
    for each in statuses:
        for line in [f"warning: {each['snapshot']}, {warning}" for warning in each["warnings"]] + each["damage"]:
            print(printable(line))
    if stale := statuses[0]["stale_models"]:
        print(printable(f"warning: {stale_warning(stale)}"))
    if is_verified and not any(each["damage"] for each in statuses):
        print("Every stored file is whole.")


def _running(home: Home) -> str | None:
    """The sample is shown until a first load has ended."""
    return home.holder() or (Home(home.root.parent).holder() if home.is_sample else None)


def _wiki(wiki: str, load: Load) -> dict[str, Any]:
    return {
        "wiki_db": wiki,
        "sources": load.sources,
        "sizes": load.sizes,
        "revisions": load.revisions,
        "pages": load.rows.get("page"),
        "log_entries": load.rows.get("logging"),
        "accounts": load.rows.get("user"),
        "warnings": load.warnings,
        "stale_since": load.stale_since,
    }


def _status(home: Home, snapshot: str) -> dict[str, Any]:
    loads, publication, verdict = (
        read_loads(home, snapshot),
        find_publication(home, snapshot),
        find_verdict(home, snapshot),
    )
    build = "mwhistory build" + ("" if snapshot in home.snapshots("loads")[-1:] else f" --snapshot {snapshot}")
    status, why = "loaded", [f"not built yet: run `{build}`"]
    if publication:
        against = sorted({*publication.baselines, *filter(None, [publication.reference])})
        passed = f"passed against {named_baselines(snapshot, against)}" if against else None
        status, why = "published", [passed or "first snapshot, passed on invariants"]
        if publication.accepted_reason:
            why = [f"refused by the check, and accepted: {publication.accepted_reason}"]
        if loads and not publication.is_of(loads):
            why.append(f"loaded again since: run `{build}`")
    if verdict and verdict.is_refused and folders_of(loads) == verdict.loads:
        status, why = (
            "refused",
            verdict.fault_lines() + (["an earlier build of it stays published"] if publication else []),
        )
    return {
        "snapshot": snapshot,
        "status": status,
        "wiki_db": list(loads) or (publication.wikis if publication else []),
        "is_published": bool(publication),
        "why": why,
        "warnings": [f"{wiki}: {warning}" for wiki, load in loads.items() for warning in load.warnings],
        "wikis": [_wiki(wiki, load) for wiki, load in loads.items()],
    }

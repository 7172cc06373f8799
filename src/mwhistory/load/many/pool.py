"""Reads each wiki's files in a pool of processes, and commits all that could be read to one snapshot."""

from concurrent.futures import as_completed
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from mwhistory import __version__
from mwhistory.home.folder import Home
from mwhistory.home.inventory import faults_in
from mwhistory.home.load_records import Load, commit, drafting, newest_loads, published_loads, read_loads, write_loads
from mwhistory.load.checks import mistakes
from mwhistory.load.layout.files import is_layout
from mwhistory.load.loader import copy_wiki
from mwhistory.load.many.grouping import Group, grouped
from mwhistory.load.many.survey import survey
from mwhistory.load.request import Request
from mwhistory.load.sources import is_url, whole_folders
from mwhistory.load.sql.folders import dump_files
from mwhistory.load.texts.keeping import OFFER
from mwhistory.mediawiki.times import snapshot_end, snapshot_order
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.memory import memory_bytes
from mwhistory.system.processes import Workers, usable_cores
from mwhistory.system.reporting import Reporter
from mwhistory.system.storage import is_on_s3, normalised

BYTES_PER_WORKER = 500 << 20


@dataclass
class Outcome:
    snapshot: str = ""
    read: dict[str, Load] = field(default_factory=dict)
    unchanged: dict[str, Load] = field(default_factory=dict)
    # Each wiki that could not be read, with the cause.
    failed: dict[str, str] = field(default_factory=dict)


def find_wikis(home: Home, request: Request, even_one: bool = False) -> list[Group] | None:
    """None if the sources are those of one ordinary load."""
    if any(is_url(each) or is_on_s3(each) for each in request.sources):
        return None
    sources = whole_folders(request.sources)
    folders = [each for each in map(Path, sources) if each.is_dir()]
    names_one = request.wiki or request.siteinfo or request.table_prefix
    is_plain = all(map(dump_files, folders)) if names_one else len(sources) == 1 and not folders
    if any(is_layout(normalised(str(each))) for each in folders) or (is_plain and not even_one):
        return None
    earlier = {wiki: load for wiki, (_, load) in newest_loads(home).items()}
    found = survey(sources, [file for each in earlier.values() for file in (each.found or {}).get("files", ())])
    groups = grouped(found, earlier)
    in_the_open = {str(file.absolute()) for each in folders for file in [each, *dump_files(each)]}
    in_the_open |= {str(Path(each).absolute()) for each in sources}
    is_one = sum(each.has_history for each in groups) <= 1 and {each.path for each in found} <= in_the_open
    if (is_one or not groups) and not even_one:
        return None
    if names_one and (len(groups) > 1 or request.siteinfo or request.table_prefix):
        raise BadInput("--wiki, --siteinfo and --table-prefix are for the files of one wiki. Name those files.")
    return [replace(each, wiki=request.wiki or each.wiki) for each in groups]


def load_many(home: Home, groups: list[Group], request: Request, reporter: Reporter) -> Outcome:
    if request.snapshot is not None:
        snapshot_end(request.snapshot)
        if not request.force:
            mistakes.refuse_future(request.snapshot)
    outcome = Outcome()
    with drafting(home) as drafts:
        newest = newest_loads(home)
        earlier = {wiki: load for wiki, (_, load) in newest.items()}
        outcome.unchanged = {
            each.wiki: replace(earlier[each.wiki], stale_since=None)
            for each in groups
            if each.wiki in earlier and _is_unchanged(home, earlier[each.wiki], each, request)
        }
        _read([each for each in groups if each.wiki not in outcome.unchanged], request, drafts, outcome, reporter)
        for wiki in [each for each in outcome.read if each in earlier and not request.force]:
            try:
                mistakes.refuse_loss(wiki, "the home", earlier[wiki], outcome.read[wiki], is_named=True)
            except BadInput:
                del outcome.read[wiki]
                outcome.failed[wiki] = "Its files have no revisions, and its last load had. Insist with --force."
        if months := [(each.found or {})["month"] for each in (outcome.read | outcome.unchanged).values()]:
            last_good = _last_good(home, list(outcome.failed))
            months += [newest[each.wiki][0] for each in groups if each.wiki in newest]
            outcome.snapshot = snapshot = request.snapshot or max(months, key=snapshot_order)
            commit(home, snapshot, outcome.read)
            carried = {wiki: load.carried_from(source) for wiki, (source, load) in last_good.items()}
            write_loads(home, snapshot, read_loads(home, snapshot) | outcome.unchanged | carried)
    if request.text is None and any(each.rows.get("revision_targets") for each in outcome.read.values()):
        reporter.note(OFFER)
    return outcome


def _read(groups: list[Group], request: Request, drafts: Path, outcome: Outcome, reporter: Reporter) -> None:
    """The largest begin. A wiki that is most of the work has every core, one file after another."""
    sizes = {each: sum(file.stamp[0] for file in each.files) for each in groups}
    small = sorted(groups, key=sizes.__getitem__, reverse=True)
    large = [small.pop(0)] if small and 4 * sizes[small[0]] >= 3 * sum(sizes.values()) else []

    def keep(group: Group, result: Load | str) -> None:
        if isinstance(result, str):
            outcome.failed[group.wiki] = result
        else:
            outcome.read[group.wiki] = result
        reporter.step(group.wiki, len(outcome.read) + len(outcome.failed), len(groups))

    for group in large:
        keep(group, read_group(group, request, drafts / group.wiki, None))
    with closing(Workers(max(1, min(usable_cores(), memory_bytes() // BYTES_PER_WORKER)))) as workers:
        waiting = {workers.submit(read_group, each, request, drafts / each.wiki, 1): each for each in small}
        for done in as_completed(waiting):
            keep(waiting[done], str(done.exception()) if isinstance(done.exception(), Failure) else done.result())


def read_group(group: Group, request: Request, drafts: Path, cores: int | None) -> Load | str:
    """The drafted load, or why there is none."""
    try:
        own = Request(group.paths, group.wiki, force=request.force, text=bool(request.text))
        month, loads = copy_wiki(own, drafts, Reporter(), cores)
    except BadInput as error:
        return str(error)
    return replace(loads[group.wiki], origin=None, found=_as_found(group, request) | {"month": month})


def _as_found(group: Group, request: Request) -> dict[str, Any]:
    return {"files": [*map(asdict, group.files)], "text": bool(request.text), "version": __version__}


def _is_unchanged(home: Home, load: Load, group: Group, request: Request) -> bool:
    is_the_same = _as_found(group, request).items() <= (load.found or {}).items()
    return is_the_same and not any(faults_in(str(home.root / load.folder), load.files, is_thorough=False))


def _last_good(home: Home, wikis: list[str]) -> dict[str, tuple[str, Load]]:
    """Each one's latest published load, with its snapshot."""
    snapshots = home.snapshots("published") if wikis else []
    return {
        wiki: (each, load) for each in snapshots for wiki, load in published_loads(home, each).items() if wiki in wikis
    }

"""Takes a wiki or whole snapshots out of a home, and frees their space. Killed midway, it can be run again."""

import shutil
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from pathlib import Path

from mwhistory.home.folder import Home
from mwhistory.home.inventory import take_inventory
from mwhistory.home.load_records import published_loads, read_loads, sweep_loads, write_loads
from mwhistory.home.mirrors import mirror_file, remove_mirror
from mwhistory.home.publications import Publication, absolute, all_publications, find_publication, refuse_damage
from mwhistory.home.tables import TableRegistry
from mwhistory.home.verdicts import find_verdict
from mwhistory.mediawiki.siteinfo import project_names
from mwhistory.mediawiki.times import snapshot_order
from mwhistory.publish.rows import Names, copy_without, has_rows_of
from mwhistory.queries.published import Published
from mwhistory.system import storage
from mwhistory.system.errors import BadInput, Failure

# What may name a wiki or hold its rows, and is made again when it is needed.
DERIVED = ("index", "tmp", "spill")
TRACES = ("logs", "dbt", "metastore")


def wikis_of(home: Home, snapshot: str) -> set[str]:
    publication = find_publication(home, snapshot)
    return {*read_loads(home, snapshot), *(publication.wikis if publication else ())}


def snapshots_with(home: Home, wiki: str) -> list[str]:
    return [each for each in home.all_snapshots() if wiki in wikis_of(home, each)]


def beyond_the_newest(home: Home, keep: int) -> list[str]:
    """Those before the newest published ones. A refused or unbuilt snapshot takes no published one's place."""
    counted = home.snapshots("published") or home.snapshots("loads")
    return [each for each in home.all_snapshots() if snapshot_order(each) < snapshot_order(counted[-keep:][0])]


def chosen_snapshots(home: Home, wiki: str | None, snapshot: str | None, keep: int | None) -> list[str]:
    if keep is not None:
        return beyond_the_newest(home, keep)
    known = home.all_snapshots()
    if found := snapshots_with(home, wiki) if wiki is not None else [each for each in known if each == snapshot]:
        return found
    if wiki is not None:
        known = sorted({name for each in known for name in wikis_of(home, each)})
    missing = f"snapshot {snapshot}" if wiki is None else f"wiki {wiki}"
    raise BadInput(f"There is no {missing} in {home.root}. It has: {', '.join(known[:20])}.")


def plan_lines(home: Home, snapshots: list[str], wiki: str | None) -> Iterator[str]:
    yield f"This removes {f'the wiki {wiki} from' if wiki else 'from the home'}:"
    for snapshot in snapshots:
        wikis = sorted(wikis_of(home, snapshot))
        named = ", ".join(wikis) if len(wikis) <= 5 else f"{len(wikis):,} wikis"
        state = "published" if find_publication(home, snapshot) else "loaded"
        yield f"  snapshot {snapshot}, {state}, with {named}"


def unpublished_lines(home: Home) -> Iterator[str]:
    yield "This removes the loads that are not published:"
    for snapshot in unpublished_snapshots(home):
        published = published_loads(home, snapshot)
        wikis = [wiki for wiki, load in read_loads(home, snapshot).items() if load != published.get(wiki)]
        yield f"  snapshot {snapshot}: {', '.join(wikis)}"


def remove_snapshots(home: Home, snapshots: list[str]) -> None:
    """Files go before any record is written, so that it works on a full disk."""
    published = [
        folder for each in all_publications(home) if each.snapshot in snapshots for folder in each.parts.values()
    ]
    _remove_mirrors(home, lambda snapshot, wiki: snapshot in snapshots)
    _clear(home, DERIVED)
    for snapshot in snapshots:
        for kind in ("verdicts", "published", "loads"):
            home.record(kind, snapshot).unlink(missing_ok=True)
    free_unused(home, published)


def free_unused(home: Home, published_folders: Collection[str] = ()) -> None:
    """What no record names any more. This finishes a removal that was killed."""
    sweep_loads(home)
    tables = TableRegistry(home)
    tables.forget_builds_outside(home.all_snapshots(), published_folders)
    tables.sweep(_remove_remote)


def unpublished_snapshots(home: Home) -> list[str]:
    return [each for each in home.snapshots("loads") if read_loads(home, each) != published_loads(home, each)]


def remove_unpublished(home: Home) -> None:
    """Each snapshot goes back to the loads that it was published from."""
    for snapshot in unpublished_snapshots(home):
        if loads := published_loads(home, snapshot):
            write_loads(home, snapshot, loads)
        elif find_publication(home, snapshot):
            home.record("loads", snapshot).unlink()
        else:
            remove_snapshots(home, [snapshot])
    free_unused(home)


def remove_wiki(home: Home, wiki: str) -> None:
    """Its loads go last, so that a removal which was killed still finds the wiki."""
    snapshots, tables = snapshots_with(home, wiki), TableRegistry(home)
    emptied = [each for each in snapshots if wikis_of(home, each) == {wiki}]
    names = Names(wiki, _own_projects(home, wiki))
    staying = [each for each in all_publications(home) if each.snapshot not in emptied]
    for publication, its_names in [(each, _names_in(home, each, names)) for each in staying]:
        _republish(home, tables, publication, its_names)
        tables.sweep(_remove_remote)
    tables.forget_builds_outside({*home.all_snapshots()} - {*emptied})
    tables.sweep(_remove_remote)
    for folder in [each["folder"] for each in tables.built.values()]:
        tables.move(folder, _without(home, tables, folder, names))
    _remove_from_verdicts(home, names)
    _remove_mirrors(home, lambda snapshot, name: name == wiki)
    _clear(home, TRACES)
    for snapshot in set(home.snapshots("loads")) & set(snapshots) - set(emptied):
        write_loads(home, snapshot, {name: each for name, each in read_loads(home, snapshot).items() if name != wiki})
    remove_snapshots(home, emptied)


def _names_in(home: Home, publication: Publication, usual: Names) -> Names:
    """Raises if the publication is damaged, before anything is changed."""
    if usual.wiki not in publication.wikis:
        return usual
    refuse_damage(publication.damage(home, publication.parts, is_thorough=True))
    return Names(usual.wiki, {Published(home, publication).project(usual.wiki)})


def _remove_from_verdicts(home: Home, names: Names) -> None:
    for verdict in filter(None, [find_verdict(home, each) for each in home.snapshots("verdicts")]):
        faults = [each for each in verdict.faults if not names.is_in_verdict(each)]
        loads = [each for each in verdict.loads if not each.endswith(f"/wiki_db={names.wiki}")]
        replace(verdict, faults=faults, loads=loads).save(home)


def _own_projects(home: Home, wiki: str) -> set[str]:
    """What any build, published or not, can have called this wiki and no other."""
    pairs = {(each, Published(home, one).projects.get(each)) for one in all_publications(home) for each in one.wikis}
    for snapshot in home.snapshots("loads"):
        pairs |= project_names({name: load.hostname for name, load in read_loads(home, snapshot).items()}).items()
    own = {project for name, project in pairs if name == wiki and project}
    return own - {project for name, project in pairs if name != wiki}


def _republish(home: Home, tables: TableRegistry, publication: Publication, names: Names) -> None:
    parts = {part: _without(home, tables, folder, names) for part, folder in publication.parts.items()}
    changed = [part for part, folder in parts.items() if folder != publication.parts[part]]
    smaller = replace(
        publication,
        wikis=[each for each in publication.wikis if each != names.wiki],
        loads=[each for each in publication.loads if not each.endswith(f"/wiki_db={names.wiki}")],
        parts=parts,
        namespaces={name: each for name, each in publication.namespaces.items() if name != names.wiki},
        replaced=[],
        files=publication.files | {part: take_inventory(absolute(home, parts[part])) for part in changed},
        about={name: each for name, each in publication.about.items() if name != names.wiki},
        faults=[each for each in publication.faults if not names.is_in_verdict(each)],
    )
    _require_others_whole(Published(home, publication), Published(home, smaller), changed)
    for part in changed:
        tables.move(publication.parts[part], parts[part])
    smaller.save(home)


def _require_others_whole(before: Published, after: Published, parts: list[str]) -> None:
    for part in parts:
        columns = before.columns(f"from {part}")
        name = "wiki_db" if "wiki_db" in columns else "project"
        counts = f"select {name}, count(*) from {part} group by all"
        had, has = (dict(each.execute(counts).fetchall()) for each in (before, after))
        for wiki in after.publication.wikis:
            key = before.project(wiki) if "reduced" in part else wiki
            if had.get(key) != has.get(key):
                raise Failure(
                    f"Snapshot {before.publication.snapshot} is left as it was: {wiki} would have {has.get(key, 0):,} "
                    f"of its {had.get(key, 0):,} rows in {part}. Build that snapshot again, and then remove the wiki."
                )


def _without(home: Home, tables: TableRegistry, folder: str, names: Names) -> str:
    """Gives a folder of the same table without the wiki: the same one, if it has no row of it."""
    location = absolute(home, folder)
    files = [each for each in storage.files_under(location) if each.name.endswith(".parquet")]
    kept = [each for each in files if not names.partitions & {*each.location.removeprefix(location).split("/")}]
    if kept == files and not any(has_rows_of(each.location, names) for each in files):
        return folder
    copy = tables.begin("", beside=folder)
    for file in kept:
        copy_without(file.location, copy + file.location.removeprefix(location), names)
    return tables.folder_at(copy)


def _remove_mirrors(home: Home, is_going: Callable[[str, str], bool]) -> None:
    """Those of the loads that go, by snapshot and wiki, unless one that stays has the same."""
    mirrors: dict[bool, set[Path]] = {True: set(), False: set()}
    for snapshot in home.snapshots("loads"):
        for wiki, load in [*read_loads(home, snapshot).items(), *published_loads(home, snapshot).items()]:
            if load.origin and "api" in load.origin:
                mirrors[is_going(snapshot, wiki)].add(mirror_file(home, load.origin["api"]))
    for file in mirrors[True] - mirrors[False]:
        remove_mirror(file)


def _remove_remote(location: str) -> bool:
    storage.remove_folder(location)
    return True


def _clear(home: Home, folders: tuple[str, ...]) -> None:
    for name in folders:
        shutil.rmtree(home.root / name, ignore_errors=True)

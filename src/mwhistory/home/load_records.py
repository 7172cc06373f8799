"""What is loaded: per snapshot, the load that each wiki comes from."""

import filecmp
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from mwhistory.home.folder import Home
from mwhistory.home.inventory import Inventory, faults_in, take_inventory
from mwhistory.mediawiki.siteinfo import site_address
from mwhistory.system.durable import unique_name
from mwhistory.system.words import counted


@dataclass(frozen=True)
class Load:
    """A wiki's folder under `raw/`. For Wikimedia's layout it holds only the site tables, and points at the rest."""

    folder: str
    rows: dict[str, int] = field(default_factory=dict)
    layout: str | None = None
    # The files or the database that it came from, and what the load had to say about them.
    sources: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: Inventory | None = None
    # Each input file's `name`, `size` and `sha256`.
    inputs: list[dict[str, Any]] | None = None
    database: str | None = None
    hostname: str | None = None
    # The address of a page, with $1 for its title.
    article_url: str | None = None
    # How to read the source again, if it is a live one.
    origin: dict[str, Any] | None = None
    # The snapshot that it was read for, if it was only carried over into this one.
    stale_since: str | None = None
    # The site that an earlier load of this wiki stated, where this one states none.
    inherited_site: str | None = None
    # When an API or a database server was read, in seconds.
    read_at: int | None = None
    # For a wiki that was found in a folder: its files as they were, its options, and the month of its newest event.
    found: dict[str, Any] | None = None

    @property
    def site(self) -> str | None:
        return site_address(self.article_url) or self.inherited_site

    def carried_from(self, snapshot: str) -> "Load":
        return replace(self, stale_since=self.stale_since or snapshot)

    @property
    def revisions(self) -> int | None:
        return None if self.layout else self.rows.get("revision", 0) + self.rows.get("archive", 0)

    @property
    def sizes(self) -> str:
        if self.layout:
            return "read in place"
        entries = counted(self.rows.get("logging"), "log entry", "log entries")
        return f"{counted(self.revisions, 'revision')}, {counted(self.rows.get('page'), 'live page')}, {entries}"


def read_loads(home: Home, snapshot: str) -> dict[str, Load]:
    fields = home.read("loads", snapshot) or {"wikis": {}}
    return {wiki: Load(**load) for wiki, load in fields["wikis"].items()}


def folders_of(loads: dict[str, Load]) -> list[str]:
    """Loads with other rows have other folders, so these tell whether a snapshot's input has changed."""
    return sorted(load.folder for load in loads.values())


def published_loads(home: Home, snapshot: str) -> dict[str, Load]:
    """The loads behind a snapshot's publication. One that was replaced stays until its replacement is published."""
    fields, folders = home.read("loads", snapshot) or {}, _published_folders(home, snapshot)
    loads = [*fields.get("wikis", {}).items(), *fields.get("replaced", {}).items()]
    return {wiki: Load(**load) for wiki, load in loads if load["folder"] in folders}


def newest_loads(home: Home) -> dict[str, tuple[str, Load]]:
    """Each wiki's latest snapshot, and its load there."""
    return {wiki: (each, load) for each in home.snapshots("loads") for wiki, load in read_loads(home, each).items()}


def known_loads(home: Home, snapshot: str) -> dict[str, Load]:
    """What a new load into a snapshot would replace, or else follow."""
    return {wiki: load for wiki, (_, load) in newest_loads(home).items()} | read_loads(home, snapshot)


def unpublished_wikis(home: Home) -> dict[str, tuple[str, Load]]:
    """Of `newest_loads`, those that no snapshot has published."""
    published = {folder for each in home.snapshots("published") for folder in _published_folders(home, each)}
    return {wiki: found for wiki, found in sorted(newest_loads(home).items()) if found[1].folder not in published}


def write_loads(home: Home, snapshot: str, loads: dict[str, Load]) -> None:
    folders = set(folders_of(loads))
    replaced = {wiki: each for wiki, each in published_loads(home, snapshot).items() if each.folder not in folders}
    kinds = {"wikis": loads, "replaced": replaced}
    home.write("loads", snapshot, {kind: {wiki: asdict(of[wiki]) for wiki in sorted(of)} for kind, of in kinds.items()})


def _published_folders(home: Home, snapshot: str) -> set[str]:
    return set((home.read("published", snapshot) or {}).get("loads", ()))


def damage_to_loads(home: Home, snapshot: str, is_thorough: bool) -> Iterator[str]:
    for wiki, load in read_loads(home, snapshot).items():
        for fault in faults_in(str(home.root / load.folder), load.files, is_thorough):
            again = f"mwhistory load SOURCE --wiki {wiki} --snapshot {snapshot}"
            yield f"{fault}. Restore it, or load the wiki again: {again}"


@contextmanager
def drafting(home: Home) -> Iterator[Path]:
    """Hold the home and give a scratch folder. Whatever was not committed from it is removed."""
    with home.lock():
        sweep_loads(home)
        try:
            yield home.root / "raw" / f"draft-{unique_name()}"
        finally:
            sweep_loads(home)


def commit(home: Home, snapshot: str, drafts: dict[str, Load]) -> None:
    """Make drafted folders the wikis' loads, in one step: a failure before it leaves the earlier loads whole."""
    loads = read_loads(home, snapshot)
    latest = known_loads(home, snapshot)
    batch = unique_name()
    for wiki, draft in drafts.items():
        files, folder = take_inventory(draft.folder), f"raw/{batch}/wiki_db={wiki}"
        earlier = None if draft.layout else latest.get(wiki)
        if earlier and _share_equal_files(home.root / earlier.folder, Path(draft.folder)):
            folder = earlier.folder
        else:
            (home.root / folder).parent.mkdir(parents=True, exist_ok=True)
            Path(draft.folder).rename(home.root / folder)
        inherited = latest[wiki].site if wiki in latest and not draft.site else None
        loads[wiki] = replace(draft, folder=folder, files=files, inherited_site=inherited)
    write_loads(home, snapshot, loads)


def _share_equal_files(earlier: Path, draft: Path) -> bool:
    """A table that has not changed takes no more disk. Says whether none has."""
    names = [each.name for each in draft.iterdir()]
    equal, _, _ = filecmp.cmpfiles(earlier, draft, names, shallow=False)
    for name in equal:
        with suppress(OSError):  # Not every file system has hard links.
            (link := draft / f".{name}").hardlink_to(earlier / name)
            link.replace(draft / name)
    return len(equal) == len(names) == len(list(earlier.glob("*")))


def sweep_loads(home: Home) -> None:
    used = {home.root / load.folder for each in home.snapshots("loads") for load in read_loads(home, each).values()}
    used |= {home.root / folder for each in home.snapshots("published") for folder in _published_folders(home, each)}
    for folder in [*home.root.glob("raw/draft-*"), *home.root.glob("raw/*/wiki_db=*")]:
        if folder not in used:
            shutil.rmtree(folder, ignore_errors=True)
    for folder in home.root.glob("raw/*/"):
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()

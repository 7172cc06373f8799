"""What is loaded: per snapshot, the load that each wiki comes from."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from mwhistory.durable import unique_name
from mwhistory.home import Home


@dataclass(frozen=True)
class Load:
    """A wiki's folder under `raw/`. For Wikimedia's layout it holds only the site tables, and points at the rest."""

    folder: str
    rows: dict[str, int] = field(default_factory=dict)
    layout: str | None = None
    # The files or the database that it came from, and what the load had to say about them.
    sources: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def revisions(self) -> int | None:
        return None if self.layout else self.rows.get("revision", 0) + self.rows.get("archive", 0)


def read_loads(home: Home, snapshot: str) -> dict[str, Load]:
    fields = home.read("loads", snapshot) or {"wikis": {}}
    return {wiki: Load(**load) for wiki, load in fields["wikis"].items()}


def folders_of(loads: dict[str, Load]) -> list[str]:
    """Every load has a folder of its own, so these tell whether a snapshot was loaded again."""
    return sorted(load.folder for load in loads.values())


@contextmanager
def drafting(home: Home) -> Iterator[Path]:
    """Hold the home and give a scratch folder. Whatever was not committed from it is removed."""
    with home.lock():
        _sweep(home)
        try:
            yield home.root / "raw" / f"draft-{unique_name()}"
        finally:
            _sweep(home)


def commit(home: Home, snapshot: str, drafts: dict[str, Load]) -> None:
    """Make drafted folders the wikis' loads, in one step: a failure before it leaves the earlier loads whole."""
    loads = read_loads(home, snapshot)
    batch = unique_name()
    for wiki, draft in drafts.items():
        folder = Path("raw", batch, f"wiki_db={wiki}")
        (home.root / folder).parent.mkdir(parents=True, exist_ok=True)
        Path(draft.folder).rename(home.root / folder)
        loads[wiki] = replace(draft, folder=folder.as_posix())
    wikis = {wiki: asdict(load) for wiki, load in sorted(loads.items())}
    home.write("loads", snapshot, {"wikis": wikis})


def _sweep(home: Home) -> None:
    used = {home.root / load.folder for each in home.snapshots("loads") for load in read_loads(home, each).values()}
    for folder in [*home.root.glob("raw/draft-*"), *home.root.glob("raw/*/wiki_db=*")]:
        if folder not in used:
            shutil.rmtree(folder, ignore_errors=True)
    for folder in home.root.glob("raw/*/"):
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()

"""A publication is one JSON record that points at audited files. Replacing it is what publishes a snapshot."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from typing import Any

from mwhistory.home.folder import Home
from mwhistory.home.inventory import Inventory, faults_in
from mwhistory.home.load_records import Load, damage_to_loads, folders_of
from mwhistory.mediawiki.times import snapshot_end, snapshot_order
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.storage import is_remote

DATASETS = [
    "mediawiki_user_history",
    "mediawiki_page_history",
    "mediawiki_history",
    "mediawiki_history_reduced",
    "mediawiki_history_errors",
    "mediawiki_history_coverage",
    "mediawiki_redirect_history",
    "mediawiki_protection_history",
    "mediawiki_revision_words",
    "mediawiki_authorship",
    "mediawiki_link_history",
    "mediawiki_log",
]
ABOUT = ("sources", "warnings", "hostname", "article_url", "stale_since", "inputs")


@dataclass(frozen=True)
class Publication:
    snapshot: str
    wikis: list[str]
    loads: list[str]
    # Each dataset's folder, and those of the check's own tables: relative to the home where they are inside it.
    parts: dict[str, str]
    # Each wiki's namespaces, so that titles can be read and shown after its load is gone.
    namespaces: dict[str, list[list]]
    reference: str | None = None
    accepted_reason: str | None = None
    # The folders of the publication that this one replaced. They stay, because a reader may be in the middle of them.
    replaced: list[str] = field(default_factory=list)
    files: dict[str, Inventory] = field(default_factory=dict)
    # What each wiki's load said of itself, by the names of `ABOUT`.
    about: dict[str, dict[str, Any]] = field(default_factory=dict)
    # The vars that it was built with.
    variables: dict[str, Any] | None = None
    # The snapshots whose published revisions it was compared with. Its own name stands for the build that it replaced.
    baselines: list[str] = field(default_factory=list)
    # The verdicts that it was published in spite of.
    faults: list[dict[str, Any]] = field(default_factory=list)

    def save(self, home: Home) -> None:
        home.write("published", self.snapshot, asdict(self))

    @property
    def datasets(self) -> list[str]:
        """One of an earlier release lacks those that were added since."""
        return [each for each in DATASETS if each in self.parts]

    def location(self, home: Home, part: str) -> str:
        if part not in self.parts:
            raise BadInput(
                f"Snapshot {self.snapshot} was published before there was {part}, so it cannot tell. Build it again: "
                f"mwhistory build --snapshot {self.snapshot}"
            )
        return absolute(home, self.parts[part])

    def is_of(self, loads: dict[str, Load]) -> bool:
        return self.loads == folders_of(loads)

    def damage(self, home: Home, parts: Iterable[str], is_thorough: bool = False) -> Iterator[str]:
        again = f"mwhistory build --snapshot {self.snapshot}" + (" --accept REASON" if self.accepted_reason else "")
        for part in parts:
            for fault in faults_in(self.location(home, part), self.files.get(part), is_thorough):
                yield f"{fault}. Restore it, or build {part} anew: {again}"


def refuse_damage(damage: Iterable[str]) -> None:
    if first := next(iter(damage), None):
        raise Failure(first)


def damage_to_snapshot(home: Home, snapshot: str, is_thorough: bool) -> Iterator[str]:
    yield from damage_to_loads(home, snapshot, is_thorough)
    if publication := find_publication(home, snapshot):
        yield from publication.damage(home, publication.parts, is_thorough)


def absolute(home: Home, location: str) -> str:
    return location if is_remote(location) else str(home.root / location)


def find_publication(home: Home, snapshot: str) -> Publication | None:
    fields = home.read("published", snapshot)
    return Publication(**fields) if fields else None


def publications_with(home: Home, dataset: str) -> list[Publication]:
    return [each for each in all_publications(home) if dataset in each.parts]


def all_publications(home: Home) -> list[Publication]:
    return [found for snapshot in home.snapshots("published") if (found := find_publication(home, snapshot))]


def reference_for(home: Home, snapshot: str) -> Publication | None:
    """The latest earlier published snapshot."""
    earlier = [each for each in home.snapshots("published") if snapshot_order(each) < snapshot_order(snapshot)]
    return find_publication(home, earlier[-1]) if earlier else None


def data_stamp(snapshot: str, folders: list[str]) -> str:
    """What a table was made from, to tell later whether that is still the latest."""
    return f"{snapshot} {sha256(repr(folders).encode()).hexdigest()[:16]}"


def latest_stamp(home: Home) -> str | None:
    found = [find_publication(home, each) for each in home.snapshots("published")[-1:]]
    return next((data_stamp(each.snapshot, each.loads) for each in found if each), None)


def chosen_publication(home: Home, snapshot: str | None) -> Publication:
    published = home.snapshots("published")
    if snapshot is not None:
        snapshot_end(snapshot)
    if not published:
        raise BadInput("Nothing is published yet. Run `mwhistory run DUMP`, or `mwhistory demo` for the sample.")
    if not (publication := find_publication(home, snapshot or published[-1])):
        raise BadInput(f"Snapshot {snapshot} is not published; {', '.join(published)} is. See `mwhistory status`.")
    return publication

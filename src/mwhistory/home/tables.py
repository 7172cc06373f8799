"""The home's record of dbt's relations: each table's folder and what it was built from, and each view's query."""

import shutil
import threading
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from mwhistory.home.folder import FORMAT_VERSION, Home
from mwhistory.home.inventory import faults_in, take_inventory
from mwhistory.home.publications import absolute, all_publications, latest_stamp
from mwhistory.system.durable import read_json, unique_name, write_json
from mwhistory.system.errors import Failure
from mwhistory.system.storage import is_remote


@dataclass(frozen=True)
class Traits:
    """What a relation has beside its rows."""

    description: str = ""
    column_descriptions: dict[str, str] = field(default_factory=dict)
    # The type of each column that is kept in the names of folders.
    partitions: dict[str, str] = field(default_factory=dict)
    # A table that SQL of a person's own made, and may change.
    is_mutable: bool = False
    is_incremental: bool = False
    # Made by a build that may not publish.
    is_trial: bool = False


class Origin(NamedTuple):
    # The build's fingerprint, if the table was made from all of its input.
    input: str
    recipe: str | None = None
    # For a table of a user's own model that is made from ours, the `data_stamp` of what it read.
    stamp: str | None = None


class TableRegistry:
    def __init__(self, home: Home, warehouse: str = "") -> None:
        self._home = home
        self._root = f"{warehouse.rstrip('/')}/tables" if warehouse else "tables"
        self._record = home.root / "tables.json"
        self._changing = threading.RLock()
        known = read_json(self._record) if self._record.exists() else {}
        # Oldest first.
        self.built: dict[str, dict[str, Any]] = known.get("built", {})
        # A view has the `sql` of the `engine` that made it, or shows a published `dataset`.
        self.views: dict[str, dict[str, Any]] = known.get("views", {})
        # The queries of analyses that are not among ours.
        self.analyses: dict[str, str] = known.get("analyses", {})
        # Only folders that this home made are ever removed: a warehouse path may be shared.
        self._folders: list[str] = known.get("folders", [])

    def begin(self, table: str, beside: str = "") -> str:
        """Give a new folder to write the table to. Unless it is finished, the next sweep removes it."""
        folder = f"{beside.rpartition('/')[0] or f'{self._root}/{table}'}/{unique_name()}"
        with self._changing:
            self._folders.append(folder)
            self._save()
        return absolute(self._home, folder)

    def finish(self, table: str, location: str, origin: Origin, traits: Traits) -> None:
        resumable = {"recipe": origin.recipe, "files": take_inventory(location)} if origin.recipe else {}
        with self._changing:
            entry = {"folder": self.folder_at(location), "input": origin.input, "stamp": origin.stamp}
            self._put(table, self.built, entry | resumable, traits)

    def resume(self, table: str, origin: Origin) -> bool:
        """Counts the table as built just now, if an unfinished build left it whole and from the same recipe."""
        entry = self.built.get(table, {})
        if not origin.recipe or entry.get("recipe") != origin.recipe:
            return False
        if any(faults_in(absolute(self._home, entry["folder"]), entry["files"], is_thorough=True)):
            return False
        with self._changing:
            self._put(table, self.built, entry | {"input": origin.input}, self.traits(table))
        return True

    def resumable_bytes(self) -> int:
        return sum(size for entry in self.built.values() for size, _ in entry.get("files", {}).values())

    def forget_recipes(self) -> None:
        """After a build that succeeded, the next one begins anew."""
        for entry in self.built.values():
            entry.pop("recipe", None)
            entry.pop("files", None)
        self._save()

    def drop_unfinished(self) -> None:
        """Gives up the tables that a build could have gone on from, for their space."""
        published = {folder for each in all_publications(self._home) for folder in each.parts.values()}
        for name, entry in list(self.built.items()):
            if "recipe" in entry and entry["folder"] not in published:
                del self.built[name]
        self.sweep(remove_remote=lambda location: False)

    def stale(self) -> list[str]:
        """The tables of a user's own models that were made from other data than the latest published."""
        latest = latest_stamp(self._home)
        return sorted(name for name, entry in self.built.items() if latest and entry.get("stamp") not in (None, latest))

    def define(self, view: str, traits: Traits, **definition: Any) -> None:
        with self._changing:
            self._put(view, self.views, definition, traits)

    def keep_analyses(self, queries: dict[str, str]) -> None:
        with self._changing:
            if not queries.items() <= self.analyses.items():
                self.analyses |= queries
                self._save()

    def forget(self, name: str) -> None:
        with self._changing:
            if self.built.pop(name, None) or self.views.pop(name, None):
                self._save()

    def move(self, old: str, new: str) -> None:
        """Whichever table had a folder gets another."""
        for entry in self.built.values():
            if entry["folder"] == old:
                entry["folder"] = new
        self._save()

    def forget_builds_outside(self, snapshots: Collection[str], published_folders: Collection[str] = ()) -> None:
        """Those of other snapshots. Tables that gather rows from run to run stay. A view goes with what it reads."""

        def is_orphan(entry: dict[str, Any]) -> bool:
            # The first release did not record a table's snapshot.
            snapshot, has_snapshot, _ = entry["input"].partition(" ")
            return snapshot not in snapshots if has_snapshot else entry["folder"] in published_folders

        gone = [
            name
            for name, entry in self.built.items()
            if is_orphan(entry) and not (self.traits(name).is_mutable or self.traits(name).is_incremental)
        ]
        for name in gone:
            self.built.pop(name, None)
            self.views.pop(name, None)
            gone += [view for view, entry in self.views.items() if name in entry.get("reads", entry.get("sql", ""))]

    def remote_roots(self) -> set[str]:
        return {each.rsplit("/", 2)[0] for each in self._folders if is_remote(each)}

    def folder(self, table: str) -> str:
        return self.built[table]["folder"]

    def traits(self, name: str) -> Traits:
        return Traits(**(self.built.get(name) or self.views.get(name) or {}).get("traits", {}))

    def require_current(self, lineage: dict[str, list[str]], fingerprint: str, snapshot: str) -> None:
        """Each table must have been built from this input, and after the tables that it reads."""
        order = {table: index for index, table in enumerate(self.built)}
        for table, parents in lineage.items():
            is_current = table in order and self.built[table]["input"] == fingerprint
            if not is_current or any(order.get(parent, -1) > order[table] for parent in parents):
                raise Failure(
                    f"{table} was not built from the whole present input of {snapshot}, so the check would "
                    "not be of the rows that get published. Run the whole build."
                )

    def sweep(self, remove_remote: Callable[[str], bool]) -> None:
        """Remove the folders that neither a table nor a publication owns. It writes last, as the disk may be full."""
        kept = {each["folder"] for each in self.built.values()}
        for publication in all_publications(self._home):
            kept |= {*publication.parts.values(), *publication.replaced}
        is_in_reach = True
        for folder in set(self._folders) - kept:
            if not is_remote(folder):
                shutil.rmtree(absolute(self._home, folder), ignore_errors=True)
            elif not (is_in_reach := is_in_reach and remove_remote(folder)):
                kept.add(folder)
        self._folders = [folder for folder in self._folders if folder in kept]
        if self._record.exists() and read_json(self._record) != self._as_record():
            self._save()

    def folder_at(self, location: str) -> str:
        """What `begin` gave, as records name it."""
        return next(each for each in self._folders if absolute(self._home, each) == location)

    def _put(self, name: str, among: dict[str, dict[str, Any]], entry: dict[str, Any], traits: Traits) -> None:
        self.built.pop(name, None)
        self.views.pop(name, None)
        among[name] = entry | ({"traits": asdict(traits)} if traits != Traits() else {})
        self._save()

    def _save(self) -> None:
        # A build saves twice for each table, and indenting takes Python's slow encoder.
        write_json(self._record, self._as_record(), indent=None)

    def _as_record(self) -> dict[str, Any]:
        record = {"built": self.built, "views": self.views, "analyses": self.analyses, "folders": self._folders}
        return {"format_version": FORMAT_VERSION, **record}


def stale_warning(tables: list[str]) -> str:
    return (
        f"{', '.join(tables)} {'was' if len(tables) == 1 else 'were'} not built from the latest published snapshot, "
        "and may be stale. Run `dbt build` in your project."
    )

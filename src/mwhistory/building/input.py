"""What one build reads: a loaded snapshot, and the published one that it is checked against."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import chain, product
from pathlib import Path

import pyarrow.parquet as pq

import mwhistory
from mwhistory.building.baselines import HISTORY, Baseline, baselines_of
from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, damage_to_loads, folders_of, read_loads, unpublished_wikis
from mwhistory.home.publications import Publication, reference_for, refuse_damage
from mwhistory.home.verdicts import named_baselines
from mwhistory.load.layout import files as layout
from mwhistory.load.sample import load_sample
from mwhistory.mediawiki.namespaces import Namespace
from mwhistory.mediawiki.tables import RAW_TABLES
from mwhistory.mediawiki.times import snapshot_end
from mwhistory.system.errors import BadInput
from mwhistory.system.storage import Stored, is_remote

BYTES_PER_ROW = 80
REFERENCE_PARTS = ["history_metrics", "reduced_metrics", "mediawiki_history"]


@dataclass(frozen=True)
class BuildInput:
    home: Home
    snapshot: str
    loads: dict[str, Load]
    reference: Publication | None
    accepted_reason: str | None
    baselines: Sequence[Baseline] = ()

    @classmethod
    def choose(cls, home: Home, snapshot: str | None, accepted_reason: str | None = None) -> "BuildInput":
        if home.is_sample:
            load_sample(home)
        loaded = home.snapshots("loads")
        if snapshot is not None:
            snapshot_end(snapshot)
        if not loaded or (snapshot or loaded[-1]) not in loaded:
            have = f"Loaded: {', '.join(loaded)}." if loaded else "Nothing is."
            raise BadInput(f"Snapshot {snapshot or ''} is not loaded. {have} Load it with `mwhistory load`.")
        if accepted_reason is not None and not accepted_reason.strip():
            raise BadInput("Accepting a refused snapshot needs a reason, which is recorded with it.")
        snapshot = snapshot or loaded[-1]
        refuse_damage(damage_to_loads(home, snapshot, is_thorough=False))
        if reference := reference_for(home, snapshot):
            refuse_damage(reference.damage(home, REFERENCE_PARTS))
        loads = read_loads(home, snapshot)
        baselines = baselines_of(home, snapshot, loads, accepted_reason is not None)
        for each in baselines:
            refuse_damage(each.publication.damage(home, [HISTORY]))
        return cls(home, snapshot, loads, reference, accepted_reason, baselines)

    @cached_property
    def fingerprint(self) -> str:
        """Tables that were built from another input cannot be published as this one."""
        return f"{self.snapshot} {digest(folders_of(self.loads), self.reference and self.reference.parts)}"

    @cached_property
    def content_digest(self) -> str:
        """By what is in it, since `mwhistory run` loads its source again, maybe into other folders.

        It covers this package's code too: the walks are Python, which no model's SQL shows.
        """
        loaded = {
            wiki: (each.files or each.folder, each.stale_since, each.read_at) for wiki, each in self.loads.items()
        }
        in_place = sorted(
            (file, None if is_remote(file.location) else Path(file.location).stat().st_mtime_ns)
            for file in chain(*self.files.values())
            if not Path(file.location).is_relative_to(self.home.root / "raw")
        )
        code = [path.read_bytes() for path in sorted(Path(mwhistory.__file__).parent.rglob("*.py"))]
        return digest(self.snapshot, loaded, in_place, self.reference and self.reference.parts, code)

    @property
    def missing_wikis(self) -> str | None:
        """Words for the wikis that the reference has and this snapshot lacks, which the check will refuse."""
        if not self.reference or not (missing := [each for each in self.reference.wikis if each not in self.loads]):
            return None
        named = ", ".join(missing[:10]) + (f" and {len(missing) - 10:,} more" if len(missing) > 10 else "")
        return (
            f"{named} {'is' if len(missing) == 1 else 'are'} in snapshot {self.reference.snapshot}, but not loaded "
            f"into {self.snapshot} yet, so the check would refuse it. Load the rest with `mwhistory load SOURCE "
            f"--snapshot {self.snapshot}`, carry it over with `mwhistory refresh --snapshot {self.snapshot}`, or "
            f"drop it with `mwhistory remove --wiki {missing[0]}`."
        )

    def notices(self) -> Iterator[str]:
        if self.home.is_sample:
            yield f"This is the sample, in {self.home.root}."
        against = [self.reference.snapshot] if self.reference else []
        if against := list(dict.fromkeys(against + [each.publication.snapshot for each in self.baselines])):
            yield f"Snapshot {self.snapshot} is checked against {named_baselines(self.snapshot, against)}."
        else:
            yield f"Snapshot {self.snapshot} is the first: with no reference, it is checked on invariants alone."
        if self.missing_wikis and not self.accepted_reason:
            yield self.missing_wikis
        if not self.home.is_sample:
            yield from self._left_out()

    def _left_out(self) -> Iterator[str]:
        latest, own, by_command = self.home.snapshots("loads")[-1], folders_of(self.loads), defaultdict(list)
        for wiki, (snapshot, load) in unpublished_wikis(self.home).items():
            if load.folder not in own:
                by_command["build" if snapshot == latest else "refresh"].append(f"{wiki} (snapshot {snapshot})")
        for command, wikis in by_command.items():
            yield (
                f"Loaded, and not published by this build: {', '.join(wikis)}. "
                f"`mwhistory {command} --snapshot {latest}` publishes {'it' if len(wikis) == 1 else 'them'}."
            )

    @cached_property
    def files(self) -> dict[str, list[Stored]]:
        """Each table's files, which all lie in wiki_db= folders: those that were copied, and those read in place."""
        files: dict[str, list[Stored]] = {table: [] for table in RAW_TABLES}
        layouts = defaultdict(list)
        for wiki, load in self.loads.items():
            if load.layout:
                layouts[load.layout, load.stale_since or self.snapshot].append(wiki)
            for path in (self.home.root / load.folder).glob("*.parquet"):
                files.get(path.stem, []).append(Stored(str(path), path.stat().st_size))
        for ((root, snapshot), wikis), table in product(layouts.items(), layout.FOLDERS):
            found = layout.files_by_wiki(root, table, snapshot)
            for wiki in ["centralauth"] if table == "localuser" else wikis:
                if wiki not in found and table in ("revision", "page"):
                    folder = layout.table_folder(root, table, snapshot)
                    raise BadInput(f"{folder} no longer has the table `{table}` of {wiki}. Put it back, or load again.")
                files[table] += found.get(wiki, [])
        return files

    @property
    def has_avro(self) -> bool:
        return any(layout.file_format(each) == "avro" for each in chain(*self.files.values()))

    @cached_property
    def size(self) -> int:
        """In bytes. Rows that compress very well, as an edit war's do, still count as ordinary ones."""
        on_disk = sum(file.size for table in {*layout.FOLDERS, "page_texts"} for file in self.files[table])
        counted = [
            file.location
            for table in ("revision", "archive", "logging")
            for file in self.files[table]
            if not is_remote(file.location) and layout.file_format(file) == "parquet"
        ]
        return max(on_disk, BYTES_PER_ROW * sum(pq.read_metadata(each).num_rows for each in counted))

    def site_rows(self, table: str) -> dict[str, list[dict]]:
        """Per wiki, the rows of `wiki` or `namespace`."""
        files = {wiki: self.home.root / load.folder / f"{table}.parquet" for wiki, load in self.loads.items()}
        return {wiki: pq.ParquetFile(file).read().to_pylist() for wiki, file in files.items()}

    @cached_property
    def namespaces(self) -> dict[str, list[Namespace]]:
        return {
            wiki: [Namespace(**row | {"aliases": tuple(row["aliases"] or ())}) for row in rows]
            for wiki, rows in self.site_rows("namespace").items()
        }


def digest(*ingredients: object) -> str:
    return sha256(repr(ingredients).encode()).hexdigest()

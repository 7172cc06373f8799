"""What one build reads: a loaded snapshot, and the published one that it is checked against."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import chain
from pathlib import Path

import pyarrow.parquet as pq

from mwhistory.errors import BadInput
from mwhistory.home import Home
from mwhistory.load.layout import files as layout
from mwhistory.load.loads import Load, folders_of, read_loads
from mwhistory.load.seeds import load_sample
from mwhistory.namespaces import Namespace
from mwhistory.publish.publications import Publication, reference_for
from mwhistory.times import snapshot_end

BYTES_PER_ROW = 80


@dataclass(frozen=True)
class BuildInput:
    home: Home
    snapshot: str
    loads: dict[str, Load]
    reference: Publication | None
    accepted_reason: str | None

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
        return cls(home, snapshot, read_loads(home, snapshot), reference_for(home, snapshot), accepted_reason)

    @cached_property
    def fingerprint(self) -> str:
        """Tables that were built from another input cannot be published as this one."""
        return sha256(
            repr((self.snapshot, folders_of(self.loads), self.reference and self.reference.parts)).encode()
        ).hexdigest()

    def copied_files(self, table: str) -> list[Path]:
        return [
            path for load in self.loads.values() if (path := self.home.root / load.folder / f"{table}.parquet").exists()
        ]

    def layout_files(self, table: str) -> dict[Path, list[Path]]:
        """The files that are read in place, by the folder above their wiki_db= partitions."""
        partitions = dict.fromkeys(
            (load.layout, "centralauth" if table == "localuser" else wiki)
            for wiki, load in self.loads.items()
            if load.layout and table in layout.FOLDERS
        )
        files: dict[Path, list[Path]] = {}
        for root, wiki in partitions:
            folder = layout.table_folder(Path(root), table, self.snapshot)
            found = list(layout.data_files(folder / f"wiki_db={wiki}"))
            if not found and table in ("revision", "page"):
                raise BadInput(f"{folder} no longer has the table `{table}` of {wiki}. Put it back, or load again.")
            files.setdefault(folder, []).extend(found)
        return files

    @property
    def has_avro(self) -> bool:
        listed = (paths for table in layout.FOLDERS for paths in self.layout_files(table).values())
        return any(layout.file_format(path) == "avro" for paths in listed for path in paths)

    @cached_property
    def sizes(self) -> dict[str, int]:
        """In bytes, per wiki. Rows that compress very well, as an edit war's do, still count as ordinary ones."""
        on_disk, rows = Counter[str](), Counter[str]()
        for table in layout.FOLDERS:
            for path in chain(self.copied_files(table), *self.layout_files(table).values()):
                wiki = path.parent.name.removeprefix("wiki_db=")
                on_disk[wiki] += path.stat().st_size
                if table in ("revision", "archive", "logging") and layout.file_format(path) == "parquet":
                    rows[wiki] += pq.read_metadata(path).num_rows
        return {wiki: max(on_disk[wiki], rows[wiki] * BYTES_PER_ROW) for wiki in self.loads}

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

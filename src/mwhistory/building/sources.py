"""A build's input as dbt's sources."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

import pyarrow as pa

from mwhistory.building.baselines import HISTORY
from mwhistory.building.gate import accepted_faults
from mwhistory.building.input import BuildInput
from mwhistory.engines.interface import Files
from mwhistory.load.checks.coverage import Coverage
from mwhistory.load.layout import files as layout
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.siteinfo import CORE_TEMPORARY_NAMES, project_names
from mwhistory.mediawiki.tables import RAW_TABLES, arrow_schema
from mwhistory.mediawiki.times import DAY, snapshot_end, today
from mwhistory.reconstruct.batches.arrow import schema_of

METRICS = "dataset string, wiki_db string, event_entity string, event_type string, metric string, value bigint"
REVISIONS = (
    "reference_snapshot string, wiki_db string, event_entity string, event_timestamp string, page_id bigint, "
    "page_title string, page_namespace int, revision_id bigint, revision_text_bytes bigint, revision_text_sha1 string"
)
ACCEPTED = (
    "reference_snapshot string, dataset string, wiki_db string, event_entity string, event_type string, metric string, "
    "previous_value bigint, new_value bigint, accepted_reason string"
)
VIOLATIONS = (
    "wbqcv_entity_id string, wbqcv_timestamp string, wbqcv_statement_id string, wbqcv_constraint_statement_id string"
)


class ShowsSources(Protocol):
    """An engine, or a reader's connection."""

    scratch: Path

    def show_files(self, name: str, schema: pa.Schema, files: list[Files]) -> None: ...

    def show_rows(self, name: str, rows: pa.Table) -> None: ...


class Sources:
    def __init__(self, engine: ShowsSources, build: BuildInput) -> None:
        self._engine = engine
        self._build = build
        # Each shows a source under the name that it is given.
        self.makers: dict[str, Callable[[str], None]] = {
            **dict.fromkeys(RAW_TABLES, self._raw),
            "namespace": self._namespaces,
            "prefix": self._prefixes,
            "wiki": self._wikis,
            "build": self._this_build,
            "baselines": self._baselines,
            "accepted_faults": self._accepted_faults,
            "reference_metrics": self._reference_metrics,
            "reference_history": self._reference_history,
            "wbqc_violations": self._violations,
        }

    def _raw(self, table: str) -> None:
        groups: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        # All loads of the home are one group: Spark would otherwise plan a scan for each wiki.
        copied = str(self._build.home.root / "raw")
        for file in self._build.files[table]:
            base = file.folder.rpartition("/")[0]
            groups[layout.file_format(file), copied if base.rpartition("/")[0] == copied else base].append(
                file.location
            )
        files = [Files(kind, paths, base) for (kind, base), paths in groups.items()]
        self._engine.show_files(table, _with_wiki(table), files)

    def _namespaces(self, name: str) -> None:
        listed = self._build.namespaces
        self._rows(
            name, _with_wiki(name), [each._asdict() | {"wiki_db": wiki} for wiki in listed for each in listed[wiki]]
        )

    def _prefixes(self, name: str) -> None:
        rows = [
            {"wiki_db": wiki, "prefix": prefix, "namespace": number}
            for wiki, listed in self._build.namespaces.items()
            for prefix, number in Prefixes(listed).numbers.items()
        ]
        self._rows(name, schema_of("wiki_db string, prefix string, namespace bigint"), rows)

    def _wikis(self, name: str) -> None:
        sites = {wiki: row for wiki, (row,) in self._build.site_rows("wiki").items()}
        projects = project_names({wiki: row["hostname"] for wiki, row in sites.items()})
        rows = [
            row | {"wiki_db": wiki, "project": projects.get(wiki), "snapshot_end": snapshot_end(self._build.snapshot)}
            | {"content_namespaces": [each.namespace for each in self._build.namespaces[wiki] if each.is_content]}
            | {"temporary_names": row.get("temporary_names") or CORE_TEMPORARY_NAMES}
            | self._coverage(wiki, row)._asdict()
            | {"loaded_revisions": self._build.loads[wiki].revisions, "read_at": self._read_at(wiki)}
            | {"latest_possible": snapshot_end(today()) + DAY}
            for wiki, row in sites.items()
        ]  # fmt: skip
        added = schema_of(
            "project string, snapshot_end bigint, content_namespaces array<bigint>, loaded_revisions bigint, "
            "read_at bigint, latest_possible bigint"
        )
        self._rows(name, pa.schema([*_with_wiki(name), *added]), rows)

    def _read_at(self, wiki: str) -> int | None:
        """Until when the source tells, also if nothing happened."""
        load = self._build.loads[wiki]
        last_second = snapshot_end(load.stale_since or self._build.snapshot) - 1
        return last_second if load.layout else load.read_at and min(load.read_at, last_second)

    def _coverage(self, wiki: str, row: dict[str, Any]) -> Coverage:
        load = self._build.loads[wiki]
        return Coverage.of_row(row, None if load.layout else load.rows, "api" in (load.origin or {}))

    def _this_build(self, name: str) -> None:
        build, reference = self._build, self._build.reference
        row = {
            "snapshot": build.snapshot,
            "reference_snapshot": reference and reference.snapshot,
            "accepted_reason": build.accepted_reason,
            "wikis": len({*build.loads, *(reference.wikis if reference else [])}),
        }
        columns = "snapshot string, reference_snapshot string, accepted_reason string, wikis bigint"
        self._rows(name, schema_of(columns), [row])

    def _baselines(self, name: str) -> None:
        rows = [
            {"reference_snapshot": publication.snapshot, "wiki_db": wiki}
            for publication, wikis in self._build.baselines
            for wiki in wikis
        ]
        self._rows(name, schema_of("reference_snapshot string, wiki_db string"), rows)

    def _accepted_faults(self, name: str) -> None:
        self._rows(name, schema_of(ACCEPTED), accepted_faults(self._build))

    def _reference_metrics(self, name: str) -> None:
        home, reference, parts = self._build.home, self._build.reference, ["history_metrics", "reduced_metrics"]
        files = [Files("parquet", [reference.location(home, each) for each in parts])] if reference else []
        self._engine.show_files(name, schema_of(METRICS), files)

    def _reference_history(self, name: str) -> None:
        files = [
            Files(
                "parquet",
                [each.location(self._build.home, HISTORY)],
                constants=(("reference_snapshot", each.snapshot),),
            )
            for each, _ in self._build.baselines
        ]
        self._engine.show_files(name, schema_of(REVISIONS), files)

    def _violations(self, name: str) -> None:
        from mwhistory.constraints.parquet import copy_violations  # SQLAlchemy takes long to import.

        copy_violations(self._build.home, file := self._engine.scratch / f"{name}.parquet")
        self._engine.show_files(name, schema_of(VIOLATIONS), [Files("parquet", [str(file)])])

    def _rows(self, name: str, schema: pa.Schema, rows: list[dict[str, Any]]) -> None:
        self._engine.show_rows(name, pa.Table.from_pylist(rows, schema))


def _with_wiki(table: str) -> pa.Schema:
    return arrow_schema(table).append(pa.field("wiki_db", pa.string()))

"""The look-ups as sorted Parquet files, so that a view reads a few row groups however large the wiki is."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from mwhistory import __version__
from mwhistory.engines.embedded.sql import literal, of_file
from mwhistory.home.verdicts import Verdict
from mwhistory.queries import public, spans
from mwhistory.queries.project_sql import macro_files
from mwhistory.queries.published import Published, Record, records_of
from mwhistory.queries.refused import newest_refusal
from mwhistory.queries.sizes import wiki_summaries
from mwhistory.system.durable import replacing
from mwhistory.system.memory import memory_bytes
from mwhistory.system.reporting import Reporter
from mwhistory.system.scratch import Scratch
from mwhistory.system.storage import is_remote

ORDERS = {
    "wiki_spans": "wiki_db",
    "page_states": "wiki_db, page_key",
    "redirect_spans": "wiki_db, page_key",
    "protection_spans": "wiki_db, page_key, page_title",
    "user_states": "wiki_db, user_id",
    "edits_by_time": "wiki_db, saved_at desc",
    "page_revisions": "wiki_db, page_key",
    "user_revisions": "wiki_db, user_key",
    "editor_days": "wiki_db, day",
    "counted_events": "wiki_db, happened_at desc",
    "log_entries": "wiki_db, happened_at desc",
    "account_entries": "wiki_db, log_title",
    "account_kinds": "wiki_db, user_key",
    "newcomers": "wiki_db, first_edit_at",
    "cohort_editors": "wiki_db",
    "administrator_counts": "wiki_db",
    "person_days": "wiki_db, day",
    "persons": "wiki_db, edits desc",
    "known_names": "wiki_db, text",
    "name_endings": "ending, place, wiki_db, namespace, text",
    "unlinked_entries": "wiki_db",
    "snapshot_verdicts": "wiki_db",
    "text_runs": "wiki_db, page_key",
    "category_spans": "wiki_db, target_title",
    "changed_words": "wiki_db, revision_id",
    "editor_words": "wiki_db, user_key",
}
OF_TEXTS = ["text_runs", "category_spans", "changed_words", "editor_words"]
# What a report asks more than once. It reads the rest from the datasets, and sorts nothing.
OF_A_REPORT = ["editor_days", "counted_events", "newcomers", "cohort_editors", "wiki_spans"]
ROW_GROUP_ROWS = 32_768
# Fewer revisions are indexed in a second or two, so that index is not kept.
REVISIONS_WORTH_KEEPING = 200_000


class Index(Published):
    """Any thread may ask it."""

    def __init__(
        self, published: Published, may_be_kept: bool, base_path: str = "", is_for_a_report: bool = False
    ) -> None:
        super().__init__(published.home, published.publication, published.is_public)
        # What every address of a view begins with.
        self.base_path = base_path
        self._orders = dict.fromkeys(OF_A_REPORT, "") if is_for_a_report else ORDERS
        self._showing = threading.RLock()
        self.summaries = {each["wiki_db"]: each for each in wiki_summaries(self)}
        # Calls a function of this index and some arguments, unless its answer is known.
        self.remembering = lru_cache(maxsize=256)(lambda function, *arguments: function(self, *arguments))
        # Whether a newer snapshot is published.
        self.is_behind = False
        kept = self._kept_folder() if may_be_kept else None
        self._scratch = Scratch(kept)
        self.folder = kept or self._scratch.path
        self.db.execute(f"set memory_limit = '{memory_bytes() // 2}B'; set global parquet_metadata_cache = true")
        self.db.execute(f"set temp_directory = {literal(str(self._scratch.path / 'spill'))}")

    def prepare(self, reporter: Reporter) -> None:
        names = [each for each in ORDERS if each not in spans.LOOKUPS or spans.has_spans(self)]
        has_words = any(each["has_words"] for each in self.coverage.values())
        names = [each for each in names if has_words or each not in OF_TEXTS]
        for done, name in enumerate(names):
            reporter.step(name, done, len(names))
            with self.explaining():
                self.views.prepare(f"from {name}")

    def stream(self, sql: str, **parameters: Any) -> Iterator[Record]:
        with self._showing:
            with self.explaining():
                self.views.prepare(sql)
            cursor = self.cursor()
        with cursor:
            yield from records_of(cursor.execute(sql, parameters))

    @cached_property
    def _spans(self) -> dict[str, Record]:
        return {
            each["wiki_db"]: each for each in self.records("select * from wiki_spans where first_event is not null")
        }

    def life(self, wiki: str) -> tuple[str, str]:
        """The time of a wiki's first event, and the end of its data."""
        end = str(self.data_end(wiki))
        return min(self._spans.get(wiki, {"first_event": end})["first_event"][:19], end), end

    def refusal(self) -> Verdict | None:
        """Of a load that is newer than what is shown, or of the first snapshot, if that is what is shown."""
        return newest_refusal(self.home) if self.may_show("refused snapshots") else None

    @property
    def is_of_what_was_removed(self) -> bool:
        publication = self.publication
        locations = [publication.location(self.home, part) for part in publication.parts]
        return not all(is_remote(each) or Path(each).exists() for each in locations)

    def remove_earlier(self) -> None:
        if self.folder != self._scratch.path:
            for other in self.folder.parent.iterdir():
                if other != self.folder:
                    shutil.rmtree(other, ignore_errors=True)

    def close(self) -> None:
        self._scratch.close()

    def _kept_folder(self) -> Path | None:
        if sum(each["revisions"] or 0 for each in self.summaries.values()) >= REVISIONS_WORTH_KEEPING:
            files = [*self.files.values(), *macro_files(), Path(public.__file__)]
            made_of = (
                __version__,
                self.publication.parts,
                self.publication.variables,
                ORDERS,
                [*map(Path.read_bytes, files)],
            )
            kind = "public" if self.is_public else "whole"
            folder = self.home.root / "index" / kind / sha256(repr(made_of).encode()).hexdigest()[:16]
            with suppress(OSError):  # The home may be read-only.
                folder.mkdir(parents=True, exist_ok=True)
                return folder if os.access(folder, os.W_OK) else None
        return None

    def _query_of(self, name: str) -> str:
        if name not in self._orders:
            return super()._query_of(name)
        if not (file := self.folder / f"{name}.parquet").exists():
            rows = f"select * from (\n{self.views.prepare(super()._query_of(name))}\n)"
            rows += f" order by {self._orders[name]}" if self._orders[name] else ""
            with replacing(file, self._scratch.path) as draft:
                options = f"format parquet, compression zstd, compression_level 1, row_group_size {ROW_GROUP_ROWS}"
                self.db.execute(f"copy ({rows}) to {literal(str(draft))} ({options})").fetchall()
        return of_file(str(file))

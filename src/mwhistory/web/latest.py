"""The index of the latest published snapshot. Until a newer one is indexed, the one before is served, and says so."""

import logging
import threading
import time

from mwhistory.home.folder import Home
from mwhistory.queries.published import Published
from mwhistory.queries.refused import refused_publication
from mwhistory.system.errors import Failure
from mwhistory.system.reporting import Reporter
from mwhistory.web.index import Index

# How long the request that starts an indexing waits for it.
PATIENCE_SECONDS = 10
# After a failure, the wait doubles from the first to the longest.
FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 1.0, 60.0
BEING_INDEXED = "A snapshot is being indexed. Try again in a moment."


class Latest:
    def __init__(self, home: Home, is_public: bool, base_path: str = "") -> None:
        self.base_path = base_path
        self._home = home
        self.is_public = is_public
        self._index: Index | None = None
        # Requests may still be at work on the one before.
        self._retired: Index | None = None
        self._indexed_stamp: object = None
        self._why_none = BEING_INDEXED
        self._renewal: threading.Thread | None = None
        self._wait = self._not_before = 0.0
        self._deciding = threading.Lock()

    def __enter__(self) -> "Latest":
        return self

    def __exit__(self, *exception: object) -> None:
        for each in filter(None, (self._index, self._retired)):
            each.close()

    def start(self, reporter: Reporter) -> Index:
        return self._renew(reporter)

    def index(self) -> Index:
        if started := self._renewal_if_due():
            started.join(PATIENCE_SECONDS)
        if not (index := self._index):
            raise Failure(self._why_none)
        return index

    def _renewal_if_due(self) -> threading.Thread | None:
        with self._deciding:
            if index := self._index:
                index.is_behind = self._current_stamp() != self._indexed_stamp
                if not index.folder.exists() or (index.is_behind and index.is_of_what_was_removed):
                    self._replace_index(None)
                elif not index.is_behind:
                    return None
            if (self._renewal and self._renewal.is_alive()) or time.monotonic() < self._not_before:
                return None
            self._renewal = threading.Thread(target=self._renew_quietly, daemon=True)
            self._renewal.start()
            return self._renewal

    def _current_stamp(self) -> object:
        home = self._home.or_sample()
        try:
            kind = "published" if home.snapshots("published") else "verdicts"
            record = home.record(kind, home.snapshots(kind)[-1])
            return record, record.stat().st_mtime_ns
        except (IndexError, OSError):
            return None

    def _renew(self, reporter: Reporter) -> Index:
        stamp = self._current_stamp()
        refused = None if self.is_public else refused_publication(self._home)
        published = Published(self._home, refused) if refused else Published.open(None, self.is_public, self._home)
        index = Index(published, may_be_kept=True, base_path=self.base_path)
        try:
            index.prepare(reporter)
        except BaseException:
            index.close()
            raise
        with self._deciding:
            self._replace_index(index)
            self._indexed_stamp, self._wait, self._why_none = stamp, 0, BEING_INDEXED
        index.remove_earlier()
        return index

    def _replace_index(self, index: Index | None) -> None:
        if self._retired:
            self._retired.close()
        self._retired, self._index = self._index, index

    def _renew_quietly(self) -> None:
        try:
            self._renew(Reporter())
        except Exception as error:  # Whatever it was, such as a full disk, may pass.
            self._wait = min(max(2 * self._wait, FIRST_WAIT_SECONDS), LONGEST_WAIT_SECONDS)
            self._not_before, self._why_none = time.monotonic() + self._wait, str(error)
            logging.warning("The latest snapshot is not indexed, and is tried again in %.0f s: %s", self._wait, error)

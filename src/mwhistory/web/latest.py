"""The index of the latest published snapshot. While a newer one is being indexed, the one before is served."""

import logging
import threading

from mwhistory.errors import Failure
from mwhistory.home import Home
from mwhistory.load.request import Reporter
from mwhistory.publish.reader import Published
from mwhistory.web.index import Index

PATIENCE_SECONDS = 10


class Latest:
    def __init__(self, home: Home, is_public: bool) -> None:
        self._home = home
        self.is_public = is_public
        self._indexes: list[Index] = []
        self._stamp: object = None
        self._failure = Failure("A snapshot is being indexed. Try again in a moment.")
        self._renewal: threading.Thread | None = None
        self._deciding = threading.Lock()

    def __enter__(self) -> "Latest":
        return self

    def __exit__(self, *exception: object) -> None:
        for each in self._indexes:
            each.close()

    def start(self, reporter: Reporter) -> Index:
        self._stamp = self._current_stamp()
        return self._renew(reporter)

    def index(self) -> Index:
        with self._deciding:
            is_idle = not (self._renewal and self._renewal.is_alive())
            is_cleared = bool(self._indexes) and not self._indexes[-1].folder.exists()
            if is_idle and ((stamp := self._current_stamp()) != self._stamp or is_cleared):
                self._stamp = stamp
                self._renewal = threading.Thread(target=self._renew_quietly, args=[is_cleared], daemon=True)
                self._renewal.start()
                self._renewal.join(PATIENCE_SECONDS)
        if not self._indexes:
            raise self._failure
        return self._indexes[-1]

    def _current_stamp(self) -> object:
        home = self._home.or_sample()
        try:
            record = home.record("published", home.snapshots("published")[-1])
            return record, record.stat().st_mtime_ns
        except (IndexError, OSError):
            return None

    def _renew(self, reporter: Reporter) -> Index:
        index = Index(Published.open(None, self.is_public, self._home), may_be_kept=True)
        index.prepare(reporter)
        # Requests may still be at work on the one before.
        for each in self._indexes[:-1]:
            each.close()
        self._indexes = [*self._indexes[-1:], index]
        index.remove_earlier()
        return index

    def _renew_quietly(self, is_cleared: bool) -> None:
        if is_cleared:
            self._indexes = []
        try:
            self._renew(Reporter())
        except Failure as failure:
            logging.warning("%s", failure)
            self._indexes, self._failure = [], failure

"""The embedded query service: an Oxigraph store. The updater writes it, and each query reads a copy of its own."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pyoxigraph as ox
from filelock import FileLock

from mwhistory.constraints.dumps import ENTITIES
from mwhistory.constraints.query_limits import Limits, run_worker
from mwhistory.constraints.rdf import PREFIXES
from mwhistory.home.folder import Home
from mwhistory.system.durable import writing_to
from mwhistory.system.errors import Failure

KNOWN_PREFIXES = PREFIXES | {"wd": ENTITIES}


class Graph:
    def __init__(self, home: Home) -> None:
        # The ledger lies beside the triples, so that the two are kept or thrown away together.
        self.folder = home.root / "constraints" / "graph"
        self._triples = self.folder / "oxigraph"
        self._limits = Limits.from_environment()

    def update(self, request: str) -> None:
        with self._explaining(), self._turn():
            store = ox.Store(self._triples)
            store.update(request)
            store.flush()
            del store

    def query(
        self, sparql: str, results_format: ox.QueryResultsFormat, is_abandoned: Callable[[], bool] = lambda: False
    ) -> tuple[bytes, str]:
        """The answer and its media type. A graph comes as Turtle."""
        job = {"sparql": sparql, "prefixes": KNOWN_PREFIXES, "media_type": results_format.media_type}
        with self._explaining(), self._copy() as copy:
            return run_worker(job | {"store": copy}, self._limits, is_abandoned)

    @contextmanager
    def _copy(self) -> Iterator[str | None]:
        """Oxigraph allows no reader while another process writes. Its large files never change, so they are linked."""
        if not Path(self._triples, "CURRENT").exists():
            yield None
            return
        for left in self.folder.glob("reading-*-*"):
            if not psutil.pid_exists(int(left.name.split("-")[1])):
                shutil.rmtree(left, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=f"reading-{os.getpid()}-", dir=self.folder) as copy:
            with self._turn():
                for file in self._triples.iterdir():
                    with suppress(OSError):
                        if file.suffix == ".sst":
                            Path(copy, file.name).hardlink_to(file)
                            continue
                    if not file.name.startswith("LOG"):
                        shutil.copy(file, copy)
            yield copy

    def _turn(self) -> FileLock:
        self.folder.mkdir(parents=True, exist_ok=True)
        return FileLock(self.folder / "turn.lock")

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            with writing_to(self.folder):
                yield
        except OSError as error:
            raise Failure(
                f"The graph in {self.folder} cannot be used: {error}. Delete that folder, and update again."
            ) from None

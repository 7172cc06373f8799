"""Deals a table's rows out to Python workers, each of which takes more as soon as it is ready."""

import os
import pickle
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.engines.embedded.worker import write_share
from mwhistory.engines.interface import BatchFunction
from mwhistory.system.errors import Failure
from mwhistory.system.processes import ONE_THREAD


@dataclass(frozen=True)
class Mapping:
    """A function over the rows of some queries, yet to be run. Those with the same `key` go to one worker, together."""

    queries: list[str]
    function: BatchFunction
    schema: pa.Schema
    # From the latest batch and the number of rows so far, to the share of all rows.
    share: Callable[[pa.RecordBatch, int], float]
    key: str | None = None
    can_be_shared: bool = True


class Dealer:
    def __init__(self, mapping: Mapping, slices: Iterator[pa.RecordBatchReader]) -> None:
        self._mapping = mapping
        first = next(slices)
        self._schema = first.schema
        self._batches = self._counted(chain([first], slices))
        self.share_done = 0.0
        self._left_over: pa.RecordBatch | None = None
        self._dealing = threading.Lock()
        self.is_stopped = False

    def write(self, folder: Path, workers: int) -> None:
        """With no workers, this process does the work."""
        if not workers or not self._mapping.can_be_shared:
            write_share(self._mapping.function, self._batches, self._mapping.schema, folder / "part-0.parquet")
            return
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(self._feed, [folder / f"part-{number}.parquet" for number in range(workers)]))
        if self.is_stopped:
            raise Failure("The build was stopped.")

    def _counted(self, slices: Iterator[pa.RecordBatchReader]) -> Iterator[pa.RecordBatch]:
        dealt = 0
        for batch in filter(len, chain.from_iterable(slices)):
            dealt += len(batch)
            self.share_done = self._mapping.share(batch, dealt)
            yield batch

    def _feed(self, file: Path) -> None:
        command = [sys.executable, "-P", "-m", "mwhistory.engines.embedded.worker"]
        with tempfile.TemporaryFile() as said:
            worker = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=said, stderr=said, env=os.environ | ONE_THREAD
            )
            assert worker.stdin
            try:
                with suppress(BrokenPipeError), worker.stdin as pipe:
                    pickle.dump((self._mapping.function, self._mapping.schema, file), pipe)
                    with pa.ipc.new_stream(pipe, self._schema) as stream:
                        while not self.is_stopped and self._deal(stream):
                            pass
            finally:
                status = worker.wait()
            if status:
                self.is_stopped = True
                said.seek(0)
                words = said.read().decode(errors="replace").strip().rpartition("\n")[2]
                if own := re.match(r"mwhistory\.system\.errors\.\w+: (.*)", words):
                    raise Failure(own[1])
                raise Failure(f"A Python worker failed. {words or 'It was killed, most likely for lack of memory.'}")

    def _deal(self, stream: pa.ipc.RecordBatchStreamWriter) -> bool:
        """Give a worker a batch, and with it the rest of that batch's last key."""
        with self._dealing:
            batch, self._left_over = self._left_over or next(self._batches, None), None
            if batch is None:
                return False
            # Sending waits for the worker, so all but a key that spans batches is sent without the lock.
            share = [batch]
            for more in self._rest_of_last_key(batch):
                if len(share) > 1:
                    stream.write_batch(share.pop(0))
                share.append(more)
        for batch in share:
            stream.write_batch(batch)
        return True

    def _rest_of_last_key(self, dealt: pa.RecordBatch) -> Iterator[pa.RecordBatch]:
        if not (key := self._mapping.key):
            return
        for batch in self._batches:
            same = pc.sum(pc.equal(batch[key], dealt[key][-1])).as_py()
            yield batch[:same]
            if same < len(batch):
                self._left_over = batch[same:]
                return

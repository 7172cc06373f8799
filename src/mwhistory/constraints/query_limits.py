"""Runs a query's worker within a deadline and a cap on memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import psutil

from mwhistory.constraints import query_worker
from mwhistory.system.errors import BadInput

SECONDS_BETWEEN_LOOKS = 0.02


class Limits(NamedTuple):
    seconds: int = 20
    megabytes: int = 1_000
    rows: int = 100_000

    @classmethod
    def from_environment(cls) -> "Limits":
        given = {}
        for name in cls._fields:
            if text := os.environ.get(variable := f"MWHISTORY_QUERY_{name.upper()}", "").strip():
                if not text.isdecimal() or not 0 < int(text) < 2**31 - 9:
                    raise BadInput(f"{variable} is {text}. Give a whole number above 0.")
                given[name] = int(text)
        return cls(**given)


def run_worker(job: dict[str, Any], limits: Limits, is_abandoned: Callable[[], bool]) -> tuple[bytes, str]:
    """The answer and its media type. Raises OSError if the graph cannot be read."""
    with tempfile.TemporaryFile() as asked, tempfile.TemporaryFile() as said, tempfile.TemporaryFile() as errors:
        asked.write(json.dumps(job | limits._asdict()).encode())
        asked.seek(0)
        command = [sys.executable, "-P", "-m", query_worker.__name__]
        with subprocess.Popen(command, stdin=asked, stdout=said, stderr=errors) as worker:
            try:
                status = _watch(worker, limits, is_abandoned)
            finally:
                worker.kill()
        said.seek(0)
        errors.seek(0)
        if status == 0:
            media_type = said.readline().decode().strip()
            return said.read(), media_type
        if status == query_worker.REFUSED:
            raise BadInput(said.read().decode())
        if status < 0:
            raise BadInput("The query is past the limit of how deeply its parts may be nested. Write it flatter.")
        raise OSError(errors.read().decode(errors="replace").strip().rpartition("\n")[2])


def _watch(worker: subprocess.Popen[bytes], limits: Limits, is_abandoned: Callable[[], bool]) -> int:
    deadline, process = time.monotonic() + limits.seconds, psutil.Process(worker.pid)
    while (status := worker.poll()) is None:
        if is_abandoned():
            raise BadInput("The client has left.")
        if time.monotonic() > deadline:
            raise BadInput(
                f"The query took more than the limit of {limits.seconds} s. "
                "Narrow it, or raise MWHISTORY_QUERY_SECONDS."
            )
        with suppress(psutil.NoSuchProcess):
            if process.memory_info().rss > limits.megabytes * 10**6:
                raise BadInput(
                    f"The query took more memory than the limit of {limits.megabytes:,} MB. "
                    "Narrow it, or raise MWHISTORY_QUERY_MEGABYTES."
                )
        time.sleep(SECONDS_BETWEEN_LOOKS)
    return status

"""Times a command, and watches the memory of all its processes."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

MWHISTORY = [sys.executable, "-m", "mwhistory"]


class Cost(NamedTuple):
    seconds: float
    peak_megabytes: float
    # Of the largest Python process that the command started.
    worker_megabytes: float
    # The most that the disk of temporary files held beyond what it held before.
    disk_megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.1f} s {self.peak_megabytes:8,.0f} MB"


def measure(*command: object, home: Path | None = None, **variables: str) -> Cost:
    environment = os.environ | variables | ({"MWHISTORY_HOME": str(home)} if home else {})
    start, peak, worker = time.perf_counter(), 0, 0
    disk = tempfile.gettempdir()
    used = [shutil.disk_usage(disk).used]
    known: set[psutil.Process] = set()
    # Not a pipe: polling one copies all that it has given so far, which slows a command that prints much.
    with (
        tempfile.TemporaryFile("w+") as output,
        subprocess.Popen(list(map(str, command)), env=environment, stdout=output, stderr=subprocess.STDOUT) as child,
    ):
        process = psutil.Process(child.pid)
        while child.returncode is None:
            with suppress(psutil.Error):
                # While a child is being spawned it shows its parent's memory, so it counts from its second sighting.
                before, known = known, set(process.children(recursive=True))
                peak = max(peak, sum(each.memory_info().rss for each in [process, *(known & before)]))
                worker = max([worker, *(each.memory_info().rss for each in known & before if "python" in each.name())])
            used.append(shutil.disk_usage(disk).used)
            with suppress(subprocess.TimeoutExpired):
                child.wait(timeout=0.25)
        if child.returncode:
            output.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{output.read()}")
    return Cost(time.perf_counter() - start, peak / 1e6, worker / 1e6, (max(used) - used[0]) / 1e6)


def require(found: object, right: object, what: str) -> None:
    """The time of a wrong result is no measurement."""
    if found != right:
        sys.exit(f"error: {what}: {found}, where {right} is right.")

"""Times a command, and watches the memory of all its processes."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

MWHISTORY = [sys.executable, "-m", "mwhistory"]


class Cost(NamedTuple):
    seconds: float
    peak_megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.1f} s {self.peak_megabytes:8,.0f} MB"


def measure(*command: object, home: Path | None = None) -> Cost:
    environment = os.environ | ({"MWHISTORY_HOME": str(home)} if home else {})
    start, peak, output = time.perf_counter(), 0, None
    known: set[psutil.Process] = set()
    with psutil.Popen(
        list(map(str, command)), env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        while output is None:
            with suppress(psutil.Error):
                # While a child is being spawned it shows its parent's memory, so it counts from its second sighting.
                before, known = known, set(process.children(recursive=True))
                peak = max(peak, sum(each.memory_info().rss for each in [process, *(known & before)]))
            with suppress(subprocess.TimeoutExpired):
                output = process.communicate(timeout=0.25)[0]
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{output}")
    return Cost(time.perf_counter() - start, peak / 1e6)

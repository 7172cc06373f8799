"""Usage: python -m benchmarks CASE..."""

import os
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.accuracy import accuracy
from benchmarks.components import graph
from benchmarks.fetching import fetching
from benchmarks.loading import loading, stubs
from benchmarks.serving import serving
from benchmarks.speed import giant, huge, large, million, moves, scale, skew, small
from benchmarks.violations import violations

BUILDS = small, million, large, huge, skew, scale, graph, moves, giant
CASES = {case.__name__: case for case in (accuracy, *BUILDS, fetching, serving, loading, stubs, violations)}

if not sys.argv[1:] or set(sys.argv[1:]) - CASES.keys():
    sys.exit(f"Name one or more cases: {' '.join(CASES)}")
os.environ.setdefault("MWHISTORY_MEMORY", "8g")
print(f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB")
for name in sys.argv[1:]:
    with tempfile.TemporaryDirectory() as folder:
        CASES[name](Path(folder))

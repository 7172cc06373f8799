"""Usage: python -m benchmarks CASE..."""

import os
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.accuracy import accuracy
from benchmarks.components import graph
from benchmarks.fetching import fetching
from benchmarks.folders import folder as of_wikis
from benchmarks.loading import loading, stubs
from benchmarks.serving import serving
from benchmarks.speed import (
    blocked,
    dense,
    giant,
    huge,
    million,
    moves,
    ordinary,
    round_trips,
    sandboxes,
    scale,
    skew,
    small,
)
from benchmarks.texts import long_texts, real_texts, words
from benchmarks.violations import violations

BUILDS = ordinary, dense, small, million, huge, skew, scale, graph, moves, giant, sandboxes, round_trips, blocked
TEXTS = words, real_texts, long_texts
CASES = {
    case.__name__: case for case in (accuracy, *BUILDS, *TEXTS, of_wikis, fetching, serving, loading, stubs, violations)
}

if not sys.argv[1:] or set(sys.argv[1:]) - CASES.keys():
    sys.exit(f"Name one or more cases: {' '.join(CASES)}")
os.environ.setdefault("MWHISTORY_MEMORY", "8g")
print(f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB")
for name in sys.argv[1:]:
    with tempfile.TemporaryDirectory() as folder:
        CASES[name](Path(folder))

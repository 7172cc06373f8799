import subprocess
import sys
from collections import Counter

import pyarrow.parquet as pq
from fixtures import ROOT

from benchmarks import inputs, shapes


def test_the_embedded_floor_writes_every_revision_of_every_wiki(tmp_path):
    written = inputs.write_even(tmp_path / "in", 6_000, 2)
    command = [sys.executable, "-m", "benchmarks.floor", "embedded", tmp_path / "in", tmp_path / "out.parquet"]
    subprocess.run(command, cwd=ROOT, check=True)
    wikis = pq.read_table(tmp_path / "out.parquet")["wiki_db"].to_pylist()
    assert (len(wikis), set(wikis)) == (written, {"w01wiki", "w02wiki"})


def test_the_ordinary_wiki_has_its_size_and_few_log_entries(tmp_path):
    assert shapes.write_ordinary(tmp_path, 30_000) == 30_000
    rows = Counter()
    for path in tmp_path.glob("*/tables/*/*/*/*.parquet"):
        rows[path.parts[-4]] += pq.read_metadata(path).num_rows
    assert (rows["revision"] + rows["archive"], rows["logging"] < 6_000) == (30_000, True)

import subprocess
import sys

import pyarrow.parquet as pq
from fixtures import ROOT

from benchmarks import inputs


def test_the_embedded_floor_writes_every_revision_of_every_wiki(tmp_path):
    written = inputs.write_even(tmp_path / "in", 6_000, 2)
    command = [sys.executable, "-m", "benchmarks.floor", "embedded", tmp_path / "in", tmp_path / "out.parquet"]
    subprocess.run(command, cwd=ROOT, check=True)
    wikis = pq.read_table(tmp_path / "out.parquet")["wiki_db"].to_pylist()
    assert (len(wikis), set(wikis)) == (written, {"w01wiki", "w02wiki"})

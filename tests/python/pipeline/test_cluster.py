import os
import subprocess

import psutil
from fixtures import MWHISTORY
from pipeline.projects import all_rows, latest
from servers import running, wait_until

from mwhistory.home import Home
from mwhistory.spark.standalone import standalone_cluster


def test_a_cluster_gives_the_same_rows_although_an_executor_is_killed(java, sample, tmp_path):
    def executors():
        return [
            each
            for each in psutil.Process().children(recursive=True)
            if each.status() != "zombie" and "CoarseGrainedExecutorBackend" in " ".join(each.cmdline())
        ]

    places = {"MWHISTORY_HOME": "home", "MWHISTORY_WAREHOUSE": "shared"}
    with standalone_cluster() as cluster:
        environment = os.environ | cluster | {name: str(tmp_path / folder) for name, folder in places.items()}
        environment["MWHISTORY_METASTORE"] = f"jdbc:derby:{tmp_path / 'metastore'};create=true"
        with running([*MWHISTORY, "build"], env=environment, stderr=subprocess.PIPE, text=True) as process:
            wait_until(lambda: process.poll() is not None or list(tmp_path.glob("shared/tables/*.int_page_walk")), 600)
            working = executors()
            assert len(working) == 2, process.stderr.read()
            working[0].kill()
            assert process.wait(600) == 0, process.stderr.read()
    assert "Lost executor" in (tmp_path / "home/sample/logs/spark.log").read_text()
    assert executors() == []
    assert all_rows(latest(Home(tmp_path / "home").sample)) == all_rows(sample)

"""The standalone cluster, with its input and its warehouse on S3 and its tables in a Thrift metastore.

The tests are the steps of one story, in order.
"""

import json
import os
import subprocess
import sys
import threading
from contextlib import ExitStack
from types import SimpleNamespace

import boto3
import psutil
import pyarrow.parquet as pq
import pytest
from fixtures import MWHISTORY, ROOT, all_text_under
from moto.server import DomainDispatcherApplication, create_backend_app
from projects import all_rows, built, latest
from servers import free_port, running, wait_until
from werkzeug.serving import make_server

from benchmarks import inputs
from mwhistory.engines.spark import jars
from mwhistory.engines.spark.session import s3_settings
from mwhistory.engines.spark.standalone import standalone_cluster
from mwhistory.home.folder import Home
from mwhistory.load.loader import Request, load
from mwhistory.system import storage

SECRET = "planted-s3-secret"
PLAIN_SPARK = """
import json, sys
from pyspark.sql import SparkSession
spark = SparkSession.builder.config(map=json.loads(sys.argv[1])).enableHiveSupport().getOrCreate()
print(*spark.sql("select snapshot, count(*) from mwhistory.mediawiki_history group by 1").first())
"""


class Store:
    """moto keeps its objects in this process, so they outlast its server."""

    def __init__(self):
        self.port = free_port()

    def start(self):
        self._server = make_server("127.0.0.1", self.port, DomainDispatcherApplication(create_backend_app), True)
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()


@pytest.fixture(scope="module")
def cluster(java, story, tmp_path_factory):
    folder, store, port = tmp_path_factory.mktemp("cluster"), Store(), free_port()
    inputs.write_wiki(folder / "layout", "layoutwiki", inputs.as_arrow(story.tables()))
    load(near := Home(folder / "near"), Request([str(folder / "layout")]))
    expected = all_rows(built(near))
    variables = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{store.port}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "MWHISTORY_HOME": str(folder / "home"),
        "MWHISTORY_WAREHOUSE": "s3a://lake/warehouse",
        "MWHISTORY_METASTORE": f"thrift://127.0.0.1:{port}",
    }
    store.start()
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        # Six JVMs that each optimise their code would take longer for that than for their work.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        for name, value in (variables | stack.enter_context(standalone_cluster())).items():
            patch.setenv(name, value)
        (s3 := boto3.client("s3")).create_bucket(Bucket="lake")
        for file in (each for each in folder.glob("layout/**/*") if each.is_file()):
            s3.put_object(Bucket="lake", Key=file.relative_to(folder).as_posix(), Body=file.read_bytes())
        metastore = [sys.executable, ROOT / "tests/python/hive_metastore.py", port, folder]
        with running(metastore, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout.readline() == "ready\n"
            yield SimpleNamespace(folder=folder, home=Home(folder / "home"), store=store, expected=expected)
    store.stop()


def executors():
    children = psutil.Process().children(recursive=True)
    return [
        each for each in children if each.status() != "zombie" and "CoarseGrainedExecutor" in " ".join(each.cmdline())
    ]


def await_table(cluster, process, name):
    """Until the build has begun a new folder for it."""
    record = cluster.home.root / "tables.json"
    before = record.read_text().count(f".{name}/") if record.exists() else 0
    wait_until(
        lambda: process.poll() is not None or (record.exists() and record.read_text().count(f".{name}/") > before), 600
    )
    assert process.poll() is None, process.stderr.read()


def test_it_gives_the_same_rows_although_an_executor_is_killed(cluster):
    with running([*MWHISTORY, "run", "s3a://lake/layout"], stderr=subprocess.PIPE, text=True) as process:
        await_table(cluster, process, "int_page_walk")
        one, _ = executors()
        one.kill()
        assert process.wait(600) == 0, process.stderr.read()
    assert "Lost executor" in (cluster.home.root / "logs/spark.log").read_text()
    assert latest(cluster.home).publication.parts["mediawiki_history"].startswith("s3a://lake/warehouse/")
    assert all_rows(latest(cluster.home)) == cluster.expected


def test_the_commands_read_it(cluster, mwhistory, tmp_path):
    for command in (["export", tmp_path], ["page", "--id", 1], ["report", tmp_path / "r.html"], ["status", "--verify"]):
        assert (outcome := mwhistory(*command)).status == 0, outcome.err
    assert pq.read_table(tmp_path / "mediawiki_history").num_rows == len(cluster.expected["mediawiki_history"])


def test_a_store_that_stops_during_a_build_leaves_it_whole(cluster, mwhistory, monkeypatch, tmp_path):
    impatient = ["spark.task.maxFailures 1", "spark.hadoop.fs.s3a.retry.interval 10ms"]
    (tmp_path / "spark-defaults.conf").write_text("\n".join(impatient))
    monkeypatch.setenv("SPARK_CONF_DIR", str(tmp_path))
    with running([*MWHISTORY, "build"], stderr=subprocess.PIPE, text=True) as process:
        await_table(cluster, process, "stg_stranded_titles")
        cluster.store.stop()
        try:
            assert process.wait(600) == 1
            assert "cannot be reached" in (said := process.stderr.read()) and "Traceback" not in said
        finally:
            cluster.store.start()
    assert (mwhistory("status", "--verify").status, all_rows(latest(cluster.home))) == (0, cluster.expected)
    assert SECRET.encode() not in all_text_under(cluster.home.root) + said.encode()


def test_a_plain_spark_session_reads_it_through_the_metastore(cluster):
    settings = s3_settings() | {
        "spark.master": "local[1]",
        "spark.ui.enabled": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.extraClassPath": os.pathsep.join(map(str, jars.resolve(jars.S3))),
        "spark.hadoop.hive.metastore.uris": os.environ["MWHISTORY_METASTORE"],
    }
    found = subprocess.check_output(
        [sys.executable, "-c", PLAIN_SPARK, json.dumps(settings)], cwd=cluster.folder, text=True
    )
    assert found.split() == ["2024-12", str(len(cluster.expected["mediawiki_history"]))]


def test_removing_it_empties_the_warehouse(cluster, mwhistory):
    assert mwhistory("remove", "--snapshot", "2024-12", "--yes").status == 0
    assert storage.files_under("s3a://lake/warehouse") == []

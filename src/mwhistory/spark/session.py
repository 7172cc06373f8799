"""Starts the one Spark session of this process, sized to its input."""

import os
import shutil
import sys
import threading
from dataclasses import dataclass, field
from pathlib import Path

import psutil
from pyspark.sql import SparkSession

import mwhistory
from mwhistory.errors import BadInput
from mwhistory.home import Home
from mwhistory.spark import jars, tuning
from mwhistory.spark.java import find_java
from mwhistory.spark.warm_up import warm_up

# The models' results depend on these, so unlike the tuning they cannot be overridden.
REQUIRED = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.variable.substitute": "false",
}


@dataclass(frozen=True)
class Target:
    """A target in profiles.yml."""

    parameters: dict[str, str] = field(default_factory=dict)
    warehouse: str = ""
    metastore: str = ""
    publishes: bool = True

    @property
    def is_local(self) -> bool:
        return self.parameters.get("spark.master", "local").startswith("local")


_running: tuple[Home, str, str] | None = None


def start(home: Home, target: Target, input_bytes: int) -> SparkSession:
    global _running
    if target.parameters.get("spark.master") == "":
        raise BadInput("The cluster target needs a Spark master. Set MWHISTORY_MASTER, such as spark://host:7077.")
    wanted = (home, target.parameters.get("spark.master", ""), target.metastore)
    if _running != wanted or not home.root.joinpath("tmp").exists():
        if active := SparkSession.getActiveSession() or SparkSession._instantiatedSession:
            active.stop()
        _launch(home, target, input_bytes)
        _running = wanted
    spark = SparkSession.builder.getOrCreate()
    context = spark.sparkContext
    given = {key for key, _ in context.getConf().getAll()}
    for key, value in tuning.sql_settings(input_bytes, context.defaultParallelism).items():
        if key not in given:
            spark.conf.set(key, value)
    for key, value in REQUIRED.items():
        spark.conf.set(key, value)
    return spark


def _launch(home: Home, target: Target, input_bytes: int) -> None:
    find_java()
    scratch, logs = home.root / "tmp", home.root / "logs"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True, exist_ok=True)
    logs.mkdir(exist_ok=True)
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    if target.is_local:
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    found = [str(jar) for jar in jars.resolve(jars.GRAPHFRAMES) + jars.resolve(jars.AVRO)]
    options = ["-XX:+UseParallelGC", "-Duser.timezone=UTC", f"-Dderby.stream.error.file={logs / 'derby.log'}"]
    if not os.environ.get("MWHISTORY_VERBOSE"):
        options += [
            f"-Dlog4j2.configurationFile={Path(__file__).with_name('log4j2.properties').as_uri()}",
            f"-Dmwhistory.logs={logs}",
        ]
    options += tuning.jit_options(input_bytes)
    settings = {
        "spark.app.name": "mwhistory",
        "spark.driver.memory": os.environ.get("MWHISTORY_MEMORY")
        or f"{min(8192, psutil.virtual_memory().total >> 21)}m",
        "spark.driver.extraJavaOptions": " ".join(f'"{option}"' for option in options),
        "spark.driver.extraClassPath": os.pathsep.join(found),
        "spark.sql.warehouse.dir": str(scratch / "managed"),
        "spark.hadoop.hive.exec.scratchdir": str(scratch / "hive"),
        "spark.hadoop.hive.exec.local.scratchdir": str(scratch / "hive-local"),
        "spark.hadoop.hive.downloaded.resources.dir": str(scratch / "hive-resources"),
        "spark.ui.showConsoleProgress": "false",
        "spark.python.sql.dataFrameDebugging.enabled": "false",
        "spark.sql.codegen.cache.maxEntries": "2000",
        **(_local(scratch) if target.is_local else {"spark.jars": ",".join(Path(jar).as_uri() for jar in found)}),
        **_metastore(home, target.metastore),
        **target.parameters,
    }
    spark = SparkSession.Builder().config(map=dict(settings)).enableHiveSupport().getOrCreate()
    if target.is_local:
        threading.Thread(target=warm_up, args=[spark, scratch], daemon=True).start()
    else:
        package = Path(mwhistory.__file__).parent
        spark.sparkContext.addPyFile(
            shutil.make_archive(str(scratch / "mwhistory"), "zip", package.parent, package.name)
        )
    if not target.metastore:
        spark.sql("show databases")
        home.root.joinpath("metastore", "ready").write_text(str(home.root), "utf-8")


def _local(scratch: Path) -> dict[str, str]:
    return {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.local.dir": str(scratch / "spark"),
        # Each sort and hash table starts with one page, which by default is 64 MB to clear and to collect.
        "spark.buffer.pageSize": "4m",
        "spark.shuffle.checksum.enabled": "false",
        "spark.shuffle.file.buffer": "256k",
        "spark.sql.sources.parallelPartitionDiscovery.threshold": "100000",
        "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": "2",
    }


def _metastore(home: Home, address: str) -> dict[str, str]:
    if address:
        key = "javax.jdo.option.ConnectionURL" if address.startswith("jdbc:") else "hive.metastore.uris"
        return {f"spark.hadoop.{key}": address}
    # The embedded one holds nothing that a build does not make again. It is thrown away if it was
    # killed while it was being created, or if the home has moved, since its paths are absolute.
    folder = home.root / "metastore"
    if not (ready := folder / "ready").exists() or ready.read_text("utf-8") != str(home.root):
        shutil.rmtree(folder, ignore_errors=True)
    return {"spark.hadoop.javax.jdo.option.ConnectionURL": f"jdbc:derby:{folder};create=true"}

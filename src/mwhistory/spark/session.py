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
from mwhistory.spark import jars
from mwhistory.spark.java import find_java
from mwhistory.spark.warm_up import warm_up

# Below this much raw data, compiling and planning cost more than running does.
SMALL_INPUT_BYTES = 8 << 20
INPUT_BYTES_PER_PARTITION = 24 << 20
ALWAYS = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    # Joins on a page and more then reuse a shuffle by page.
    "spark.sql.requireAllClusterKeysForCoPartition": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.variable.substitute": "false",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
    # Rows are in no order that statistics could prune by.
    "parquet.column.statistics.enabled": "false",
    "parquet.size.statistics.enabled": "false",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.maxPlanStringLength": "2000",
    # Otherwise the size of an Arrow batch is added up anew for each row.
    "spark.sql.execution.arrow.maxBytesPerBatch": str(2**31 - 1),
    "spark.sql.codegen.aggregate.map.twolevel.enabled": "false",
    "spark.sql.adaptive.advisoryPartitionSizeInBytes": "16m",
    # The JVM does not compile a longer method.
    "spark.sql.codegen.hugeMethodLimit": "8000",
    "spark.sql.join.preferSortMergeJoin": "false",
    "spark.sql.adaptive.maxShuffledHashJoinLocalMapThreshold": "64m",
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
    given = {key for key, _ in context.getConf().getAll()} - ALWAYS.keys()
    for key, value in (ALWAYS | _sized(input_bytes, context.defaultParallelism)).items():
        if key not in given:
            spark.conf.set(key, value)
    return spark


def _launch(home: Home, target: Target, input_bytes: int) -> None:
    find_java()
    scratch, logs = home.root / "tmp", home.root / "logs"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True, exist_ok=True)
    logs.mkdir(exist_ok=True)
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    found = [str(jar) for jar in jars.resolve(jars.GRAPHFRAMES) + jars.resolve(jars.AVRO)]
    options = ["-XX:+UseParallelGC", "-Duser.timezone=UTC", f"-Dderby.stream.error.file={logs / 'derby.log'}"]
    if not os.environ.get("MWHISTORY_VERBOSE"):
        options += [
            f"-Dlog4j2.configurationFile={Path(__file__).with_name('log4j2.properties').as_uri()}",
            f"-Dmwhistory.logs={logs}",
        ]
    options += jit_options(is_small=input_bytes < SMALL_INPUT_BYTES)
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
    if not target.is_local:
        package = Path(mwhistory.__file__).parent
        spark.sparkContext.addPyFile(
            shutil.make_archive(str(scratch / "mwhistory"), "zip", package.parent, package.name)
        )
    if target.is_local:
        threading.Thread(target=warm_up, args=[spark, scratch], daemon=True).start()
    if not target.metastore:
        spark.sql("show databases")
        home.root.joinpath("metastore", "ready").write_text(str(home.root), "utf-8")


def jit_options(is_small: bool) -> list[str]:
    """On few cores the optimising compiler competes with the tasks, so it is kept from code that only plans."""
    options = [
        "-XX:+UnlockDiagnosticVMOptions",
        "-XX:-BytecodeVerificationRemote",
        "-XX:ReservedCodeCacheSize=256m",
        "-XX:MetaspaceSize=512m",
    ]
    options += ["-XX:+UseTransparentHugePages"] * (sys.platform == "linux")
    if is_small:
        return [*options, "-XX:TieredStopAtLevel=1", "-XX:InitialRAMPercentage=5"]
    directives = Path(__file__).with_name("jit.json")
    return [
        *options,
        f"-XX:CompilerDirectivesFile={directives}",
        "-XX:-DisplayVMOutput",
        "-XX:InitialRAMPercentage=25",
        "-XX:MaxInlineLevel=9",
        "-XX:FreqInlineSize=120",
        "-XX:InlineSmallCode=1000",
        "-XX:LoopOptsCount=5",
    ]


def _local(scratch: Path) -> dict[str, str]:
    return {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.local.dir": str(scratch / "spark"),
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


def _sized(input_bytes: int, cores: int) -> dict[str, str]:
    is_small = input_bytes < SMALL_INPUT_BYTES
    return {
        "spark.sql.shuffle.partitions": str(
            1 if is_small else cores * max(2, input_bytes // INPUT_BYTES_PER_PARTITION // cores)
        ),
        "spark.sql.adaptive.enabled": str(not is_small),
        "spark.sql.codegen.wholeStage": str(not is_small),
        "spark.sql.codegen.factoryMode": "NO_CODEGEN" if is_small else "FALLBACK",
        "spark.sql.autoBroadcastJoinThreshold": "-1" if is_small else "10m",
        "spark.sql.files.minPartitionNum": str(1 if is_small else cores),
        "spark.sql.leafNodeDefaultParallelism": str(1 if is_small else cores),
    }

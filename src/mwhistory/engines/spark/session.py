"""Starts the one Spark session of this process, sized to its input."""

import json
import os
import shutil
import sys
import threading
from pathlib import Path

from pyspark.sql import SparkSession

import mwhistory
from mwhistory.engines.interface import Target
from mwhistory.engines.spark import jars, tuning
from mwhistory.engines.spark.java import find_java
from mwhistory.home.folder import Home
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.memory import memory_bytes
from mwhistory.system.storage import S3Settings

# The models' results depend on these, so unlike the tuning they cannot be overridden.
REQUIRED = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.variable.substitute": "false",
    "spark.sql.parquet.inferTimestampNTZ.enabled": "false",
}


_running: tuple[Home, str, str] | None = None
_starting = threading.Lock()


def start(home: Home, target: Target, input_bytes: int, uses_s3: bool = False) -> SparkSession:
    global _running
    if target.parameters.get("spark.master") == "":
        raise BadInput("The cluster target needs a Spark master. Set MWHISTORY_MASTER, such as spark://host:7077.")
    wanted = (home, target.parameters.get("spark.master", ""), target.metastore)
    with _starting:
        if _running != wanted or not home.root.joinpath("tmp", "managed").exists():
            if active := SparkSession.getActiveSession() or SparkSession._instantiatedSession:
                active.stop()
            _launch(home, target, input_bytes, uses_s3)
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


def _launch(home: Home, target: Target, input_bytes: int, uses_s3: bool) -> None:
    find_java()
    is_local = target.parameters.get("spark.master", "local").startswith("local")
    scratch, logs = home.root / "tmp", home.root / "logs"
    shutil.rmtree(scratch, ignore_errors=True)
    (scratch / "managed").mkdir(parents=True, exist_ok=True)
    logs.mkdir(exist_ok=True)
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    if is_local:
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    found = [str(jar) for jar in jars.resolve(jars.GRAPHFRAMES) + jars.resolve(jars.AVRO)]
    if uses_s3:
        if not (for_s3 := jars.resolve(jars.S3, retry=True)):
            raise Failure(
                f"S3 needs {jars.S3[0]} and the AWS SDK, which cannot be fetched. Put them in MWHISTORY_JARS."
            )
        found += map(str, for_s3)
    options = ["-XX:+UseParallelGC", "-Duser.timezone=UTC", "-Duser.language=en"]
    options.append(f"-Dderby.stream.error.file={logs / 'derby.log'}")
    if not os.environ.get("MWHISTORY_VERBOSE"):
        options += [
            f"-Dlog4j2.configurationFile={Path(__file__).with_name('log4j2.properties').as_uri()}",
            f"-Dmwhistory.logs={logs}",
        ]
    (directives := scratch / "jit.json").write_text(json.dumps(tuning.jit_directives(input_bytes)))
    options += tuning.jit_options(input_bytes, directives)
    settings = {
        "spark.app.name": "mwhistory",
        "spark.driver.memory": f"{memory_bytes() >> 20}m",
        "spark.driver.extraJavaOptions": " ".join(f'"{option}"' for option in options),
        "spark.driver.extraClassPath": os.pathsep.join(tuning.most_used_jars() + found),
        "spark.sql.warehouse.dir": str(scratch / "managed"),
        "spark.hadoop.hive.exec.scratchdir": str(scratch / "hive"),
        "spark.hadoop.hive.exec.local.scratchdir": str(scratch / "hive-local"),
        "spark.hadoop.hive.downloaded.resources.dir": str(scratch / "hive-resources"),
        "spark.ui.showConsoleProgress": "false",
        "spark.python.sql.dataFrameDebugging.enabled": "false",
        "spark.sql.codegen.cache.maxEntries": "2000",
        **(_local(scratch) if is_local else {"spark.jars": ",".join(Path(jar).as_uri() for jar in found)}),
        **_metastore(home, target.metastore),
        **(s3_settings() if uses_s3 else {}),
        **target.parameters,
    }
    spark = SparkSession.Builder().config(map=dict(settings)).getOrCreate()
    if not is_local:
        package = Path(mwhistory.__file__).parent
        spark.sparkContext.addPyFile(
            shutil.make_archive(str(scratch / "mwhistory"), "zip", package.parent, package.name)
        )


def _local(scratch: Path) -> dict[str, str]:
    return {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.local.dir": str(scratch / "spark"),
        # Each sort and hash table starts with one page, which by default is 64 MB to clear and to collect.
        "spark.buffer.pageSize": "4m",
        # ICU takes seconds to start. Java's own `lower` follows the locale, which only here is ours to set.
        "spark.sql.icu.caseMappings.enabled": "false",
        "spark.shuffle.checksum.enabled": "false",
        "spark.shuffle.file.buffer": "256k",
        "spark.sql.sources.parallelPartitionDiscovery.threshold": "100000",
        "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": "2",
    }


def s3_settings() -> dict[str, str]:
    """Spark itself takes the keys from the environment, and hands them to its tasks."""
    endpoint, region = S3Settings.from_environment()
    settings = {"endpoint.region": region, "retry.limit": "3", "attempts.maximum": "2"}
    if endpoint:
        settings |= {"endpoint": endpoint, "path.style.access": "true"}
    has_profile = os.environ.get("AWS_PROFILE") or Path("~/.aws/credentials").expanduser().exists()
    if has_profile and not os.environ.get("AWS_ACCESS_KEY_ID"):
        settings["aws.credentials.provider"] = "software.amazon.awssdk.auth.credentials.ProfileCredentialsProvider"
    return {f"spark.hadoop.fs.s3a.{name}": value for name, value in settings.items()}


def _metastore(home: Home, address: str) -> dict[str, str]:
    """The home has its own record of tables, so without a shared metastore Spark needs none."""
    if not address:
        return {"spark.sql.catalogImplementation": "in-memory"}
    key = "javax.jdo.option.ConnectionURL" if address.startswith("jdbc:") else "hive.metastore.uris"
    return {
        "spark.sql.catalogImplementation": "hive",
        f"spark.hadoop.{key}": address,
        "spark.sql.warehouse.dir": str(home.root / "managed"),
    }

"""The JARs that Spark lacks, resolved by Maven coordinates once and kept in the user's cache."""

import os
import subprocess
import tempfile
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from mwhistory.engines.spark.java import find_java
from mwhistory.system.errors import Failure

GRAPHFRAMES = [
    f"io.graphframes:graphframes-spark4_2.13:{version('graphframes-py')}",
    f"io.graphframes:graphframes-graphx-spark4_2.13:{version('graphframes-py')}",
]
AVRO = [f"org.apache.spark:spark-avro_2.13:{version('pyspark')}"]
# Hadoop's version is Spark's. It asks for the SDK's whole bundle, of which these few megabytes are what it uses.
AWS_MODULES = """
    annotations apache-client arns auth aws-core aws-json-protocol aws-query-protocol aws-xml-protocol checksums
    checksums-spi crt-core endpoints-spi http-auth http-auth-aws http-auth-aws-eventstream http-auth-spi http-client-spi
    identity-spi json-utils kms metrics-spi netty-nio-client profiles protocol-core regions retries retries-spi s3
    s3-transfer-manager sdk-core sts third-party-jackson-core utils
"""
S3 = [
    "org.apache.hadoop:hadoop-aws:3.4.2",
    *(f"software.amazon.awssdk:{module}:2.29.52" for module in AWS_MODULES.split()),
    "software.amazon.eventstream:eventstream:1.0.1",
    "software.amazon.s3.analyticsaccelerator:analyticsaccelerator-s3:1.2.1",
    "org.reactivestreams:reactive-streams:1.0.4",
]
RETRY_AFTER_SECONDS = 86_400
TIMEOUT_SECONDS = 180


def spark_home() -> Path:
    spec = find_spec("pyspark")
    assert spec and spec.origin
    return Path(spec.origin).parent


def resolve(coordinates: list[str], retry: bool = False) -> list[Path]:
    """All the JARs, or none if one cannot be had. With MWHISTORY_JARS set, that folder is all that is looked at."""
    own_folder = os.environ.get("MWHISTORY_JARS")
    folder = Path(own_folder).resolve() if own_folder else user_cache_path("mwhistory") / "jars"
    jars = [folder / "{1}-{2}.jar".format(*each.split(":")) for each in coordinates]
    missing = {each: jar for each, jar in zip(coordinates, jars, strict=True) if not jar.exists()}
    return [] if missing and (own_folder or not _download(missing, retry)) else jars


def _download(jars: dict[str, Path], retry: bool) -> bool:
    """Through the Ivy that Spark ships. A failure is remembered, lest a machine without internet wait each time."""
    failed = next(iter(jars.values())).with_suffix(".failed")
    if not retry and failed.exists() and time.time() - failed.stat().st_mtime < RETRY_AFTER_SECONDS:
        return False
    dependency = '<dependency org="{}" name="{}" rev="{}" transitive="false" conf="default->master"/>'
    wanted = "".join(dependency.format(*each.split(":")) for each in jars)
    try:
        failed.parent.mkdir(parents=True, exist_ok=True)
        failed.touch()
        with tempfile.TemporaryDirectory(dir=failed.parent) as scratch:
            Path(scratch, "ivy.xml").write_text(
                '<ivy-module version="2.0"><info organisation="mwhistory" module="jars"/>'
                f"<dependencies>{wanted}</dependencies></ivy-module>"
            )
            ivy = [find_java(), "-jar", str(next(spark_home().glob("jars/ivy-*.jar"))), "-cache", scratch]
            command = [*ivy, "-ivy", f"{scratch}/ivy.xml", "-retrieve", f"{scratch}/[artifact]-[revision].[ext]"]
            subprocess.run(command, capture_output=True, timeout=TIMEOUT_SECONDS, check=True)
            for jar in jars.values():
                Path(scratch, jar.name).replace(jar)
        failed.unlink()
    except (OSError, subprocess.SubprocessError):
        return False
    return True


if __name__ == "__main__":
    try:
        find_java()
    except Failure as failure:
        print(f"note: Only the embedded engine will work. {failure}")
        raise SystemExit from None
    for needed in (GRAPHFRAMES, AVRO, S3):
        if not resolve(needed, retry=True):
            print(f"note: {needed[0]} cannot be fetched. docs/cluster.md says what works without it.")

"""The JARs that Spark lacks, resolved by Maven coordinates once and kept in the user's cache."""

import os
import subprocess
import tempfile
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from mwhistory.errors import Failure
from mwhistory.spark.java import find_java

GRAPHFRAMES = [
    f"io.graphframes:graphframes-spark4_2.13:{version('graphframes-py')}",
    f"io.graphframes:graphframes-graphx-spark4_2.13:{version('graphframes-py')}",
]
AVRO = [f"org.apache.spark:spark-avro_2.13:{version('pyspark')}"]
RETRY_AFTER_SECONDS = 86_400
TIMEOUT_SECONDS = 60


def spark_home() -> Path:
    spec = find_spec("pyspark")
    assert spec and spec.origin
    return Path(spec.origin).parent


def resolve(coordinates: list[str], retry: bool = False) -> list[Path]:
    """All the JARs, or none if one cannot be had. With MWHISTORY_JARS set, that folder is all that is looked at."""
    own_folder = os.environ.get("MWHISTORY_JARS")
    folder = Path(own_folder).resolve() if own_folder else user_cache_path("mwhistory") / "jars"
    jars = [folder / "{1}-{2}.jar".format(*each.split(":")) for each in coordinates]
    for each, jar in zip(coordinates, jars, strict=True):
        if not jar.exists() and (own_folder or not _download(each, jar, retry)):
            return []
    return jars


def _download(coordinates: str, jar: Path, retry: bool) -> bool:
    """Through the Ivy that Spark ships. A failure is remembered, lest a machine without internet wait each time."""
    failed = jar.with_suffix(".failed")
    if not retry and failed.exists() and time.time() - failed.stat().st_mtime < RETRY_AFTER_SECONDS:
        return False
    try:
        jar.parent.mkdir(parents=True, exist_ok=True)
        failed.touch()
        with tempfile.TemporaryDirectory(dir=jar.parent) as scratch:
            ivy = [find_java(), "-jar", str(next(spark_home().glob("jars/ivy-*.jar"))), "-cache", scratch]
            wanted = ["-dependency", *coordinates.split(":"), "-notransitive", "-confs", "master"]
            command = [*ivy, *wanted, "-retrieve", f"{scratch}/[artifact]-[revision].[ext]"]
            subprocess.run(command, capture_output=True, timeout=TIMEOUT_SECONDS, check=True)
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
    for needed in (GRAPHFRAMES, AVRO):
        if not resolve(needed, retry=True):
            print(f"note: {needed[0]} cannot be fetched. docs/cluster.md says what works without it.")

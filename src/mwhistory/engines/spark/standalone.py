"""Spark's own standalone master and two workers on loopback, to try the `cluster` target.

python -m mwhistory.engines.spark.standalone [COMMAND...] runs the command against them, or else waits for
Ctrl-C. Either way it then stops them.
"""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from mwhistory.engines.spark.jars import spark_home
from mwhistory.engines.spark.java import find_java
from mwhistory.system.errors import Failure
from mwhistory.system.processes import usable_cores

LOOPBACK = "127.0.0.1"
WORKERS = 2
START_SECONDS = 120


@contextmanager
def standalone_cluster() -> Iterator[dict[str, str]]:
    """Gives the environment that points the `cluster` target at it."""
    find_java()
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    master = f"spark://{LOOPBACK}:{port}"
    shared = {"SPARK_LOCAL_IP": LOOPBACK, "PYSPARK_PYTHON": sys.executable}
    with tempfile.TemporaryDirectory() as folder, ExitStack() as processes:

        def start(kind: str, name: str, *arguments: str) -> Path:
            command = [str(spark_home() / "bin/spark-class"), f"org.apache.spark.deploy.{kind.lower()}.{kind}"]
            environment = os.environ | shared | {"SPARK_HOME": str(spark_home()), "SPARK_SCALA_VERSION": "2.13"}
            environment |= {
                "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
                "SPARK_LOCAL_DIRS": f"{folder}/{name}",
            }
            with (log := Path(folder, f"{name}.log")).open("wb") as file:
                options = ["--host", LOOPBACK, "--webui-port", "0", *arguments]
                process = psutil.Popen(
                    [*command, *options], env=environment, stdout=file, stderr=file, start_new_session=True
                )
            processes.callback(_stop, process)
            return log

        _await(start("Master", "master", "--port", str(port)), "ALIVE")
        cores = str(max(1, usable_cores() // WORKERS))
        sizes = ["--cores", cores, "--memory", "2g"]
        for log in [
            start("Worker", f"worker{each}", *sizes, "--work-dir", f"{folder}/work{each}", master)
            for each in range(WORKERS)
        ]:
            _await(log, "Successfully registered with master")
        yield shared | {"MWHISTORY_TARGET": "cluster", "MWHISTORY_MASTER": master}


def _await(log: Path, line: str) -> None:
    deadline = time.monotonic() + START_SECONDS
    while line not in (text := log.read_text(errors="replace")):
        if time.monotonic() > deadline or "Exception" in text:
            raise Failure(f"Spark's {log.stem} did not start:\n{text[-2_000:]}")
        time.sleep(0.2)


def _stop(process: psutil.Popen) -> None:
    """It leads a session of its own, with its executors."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def main(command: list[str]) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), standalone_cluster() as environment:
        if command:
            return subprocess.call(command, env=os.environ | environment)
        print("The cluster runs until Ctrl-C. In another shell:")
        print("  export", *(f"{name}='{value}'" for name, value in environment.items()), flush=True)
        signal.pause()
    return 130 if command else 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except Failure as failure:
        sys.exit(f"error: {failure}")

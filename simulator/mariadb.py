"""A MariaDB server of one's own, on loopback."""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def await_port(server: subprocess.Popen[bytes], port: int) -> None:
    while server.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError(f"{server.args!r} ended")


@contextmanager
def running_mariadb(folder: Path) -> Iterator[int]:
    """Gives its port. The account root has no password."""
    common = ["--no-defaults", f"--datadir={folder}/data", *["--user=root"] * (os.geteuid() == 0)]
    install = ["mariadb-install-db", *common, "--auth-root-authentication-method=normal", "--skip-test-db"]
    subprocess.run(install, check=True, capture_output=True)
    port = free_port()
    options = [
        f"--port={port}",
        "--bind-address=127.0.0.1",
        f"--socket={folder}/socket",
        "--innodb-flush-log-at-trx-commit=0",
    ]
    command = [shutil.which("mariadbd") or "/usr/sbin/mariadbd", *common, *options]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
        try:
            await_port(server, port)
            yield port
        finally:
            server.terminate()

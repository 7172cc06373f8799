"""Real database servers on loopback, started for the tests from the system's packages."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
import sqlalchemy as sa

from mwhistory.engines.spark.java import find_java
from mwhistory.system.errors import Failure
from simulator.mariadb import free_port, running_mariadb

PASSWORD = "pl4nted/db@secret"
AS_ROOT = os.geteuid() == 0


def require(program, *folders):
    found = shutil.which(program, path=os.pathsep.join([os.environ["PATH"], "/usr/sbin", *map(str, folders)]))
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed: .ci/run names its package")
    return found


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


@contextmanager
def running(command, **options):
    process = subprocess.Popen([str(each) for each in command], **options)
    try:
        yield process
    finally:
        process.terminate()
        process.communicate(timeout=60)


@dataclass
class Server:
    scheme: str
    port: int
    admin_url: str

    def url(self, database):
        """For the account `wiki`, whose password is PASSWORD."""
        return f"{self.scheme}://wiki@127.0.0.1:{self.port}/{database}"

    def execute(self, *statements, database=None):
        url = sa.make_url(self.admin_url).set(database=database)
        with sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect() as connection:
            results = [
                connection.exec_driver_sql(each, execution_options={"no_parameters": True}) for each in statements
            ]
            return results[-1].all() if results[-1].returns_rows else None

    def is_up(self):
        try:
            return self.execute("select 1")
        except sa.exc.OperationalError:
            return False

    def dump(self, database, *options):
        command = [require("pg_dump"), "-h127.0.0.1", f"-p{self.port}", "-Uadmin", *options, database]
        return subprocess.run(command, capture_output=True, check=True).stdout

    def client(self, program, *arguments, given=None):
        command = [require(program), "--no-defaults", "-h127.0.0.1", f"-P{self.port}", "-uroot", *arguments]
        return subprocess.run(command, input=given, capture_output=True, check=True).stdout


@pytest.fixture(scope="session")
def mariadb():
    require("mariadbd")
    with tempfile.TemporaryDirectory() as folder, running_mariadb(Path(folder)) as port:
        server = Server("mariadb", port, f"mysql+pymysql://root@127.0.0.1:{port}")
        wait_until(server.is_up)
        server.execute(f"create user wiki@localhost identified by '{PASSWORD}'", "grant all on *.* to wiki@localhost")
        yield server


@pytest.fixture(scope="session")
def postgresql():
    programs = Path(require("initdb", *Path("/usr/lib/postgresql").glob("*/bin"))).parent
    with tempfile.TemporaryDirectory() as folder:
        # PostgreSQL refuses to run as root.
        account = {"user": "nobody", "cwd": folder} if AS_ROOT else {}
        if AS_ROOT:
            shutil.chown(folder, "nobody")
        subprocess.run(
            [programs / "initdb", "-D", folder, "-U", "admin", "-E", "UTF8", "--no-sync"],
            check=True,
            capture_output=True,
            **account,
        )
        Path(folder, "pg_hba.conf").write_text(
            "host all admin 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        )
        port = free_port()
        command = [programs / "postgres", "-D", folder, "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        with running(command, stderr=subprocess.DEVNULL, **account):
            server = Server("postgresql", port, f"postgresql+psycopg://admin@127.0.0.1:{port}/postgres")
            wait_until(server.is_up)
            server.execute(f"create user wiki password '{PASSWORD}'", "grant pg_read_all_data to wiki")
            yield server


@pytest.fixture(scope="session")
def java():
    try:
        return find_java()
    except Failure as failure:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Spark's tests are skipped. {failure}")

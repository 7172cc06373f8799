"""The wheel in an empty folder, as a process that can be interrupted."""

import os
import signal
import subprocess
import sys
import sysconfig
import zipfile

import psutil
import pyarrow.parquet as pq
import pytest
from fixtures import ROOT, WIKIS
from projects import all_rows, built, latest
from servers import running, wait_until

from mwhistory.home.folder import Home

RUN = ["run", WIKIS / "alphawiki/modern.sql.gz", "--siteinfo", WIKIS / "alphawiki/siteinfo.json.gz"]


def files_under(folder):
    return {path: path.stat().st_mtime for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """A new environment with the wheel, which borrows only the dependencies from this one."""
    folder = tmp_path_factory.mktemp("with a space")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder / "dist", ROOT],
        check=True,
        capture_output=True,
    )
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv/bin/python", "install", "--no-deps", "--no-index"]
    subprocess.run([*pip, *folder.glob("dist/*.whl")], check=True, capture_output=True)
    (next(folder.glob("venv/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (folder / "empty").mkdir()
    return folder


@pytest.fixture(scope="module")
def command(place):
    def options(*arguments, target=None):
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("MWHISTORY", "PYSPARK"))
        }
        return {
            "args": [place / "venv/bin/mwhistory", *arguments],
            "cwd": place / "empty",
            "env": environment | ({"MWHISTORY_TARGET": target} if target else {"JAVA_HOME": "/nowhere"}),
            "text": True,
        }

    return options


@pytest.fixture(scope="module")
def home(place, command):
    installed = files_under(place / "venv")
    outcome = subprocess.run(**command(*RUN), capture_output=True)
    assert outcome.returncode == 0, outcome.stderr
    assert "alphawiki: 3,068 revisions" in outcome.stdout
    assert all(line.startswith(("note: ", "warning: ", "Building: ")) for line in outcome.stderr.splitlines())
    assert "dbt deps" not in outcome.stderr
    assert files_under(place / "venv") == installed
    return Home(place / "empty/warehouse")


def test_the_wheel_has_the_project_but_not_the_test_wikis(place):
    names = zipfile.ZipFile(*place.glob("dist/*.whl")).namelist()
    assert "mwhistory/dbt_project/models/published/mediawiki_history.sql" in names
    assert not [name for name in names if "alphawiki" in name or name == "dbt/__init__.py"]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_an_install_from_git_has_the_project_too(tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", tmp_path]
    subprocess.run([*pip, f"git+{ROOT.as_uri()}"], check=True, capture_output=True)
    where = [sys.executable, "-c", "from mwhistory.system.project import PROJECT_DIR; print(PROJECT_DIR)"]
    project = tmp_path / "mwhistory/dbt_project"
    assert subprocess.check_output(where, env={"PYTHONPATH": str(tmp_path)}, text=True).strip() == str(project)
    assert (project / "dbt_project.yml").exists() and (tmp_path / "dbt/include/mwhistory/macros/table.sql").exists()


def test_it_runs_exports_and_reports_outside_the_checkout(home, place, command):
    subprocess.run(**command("export", "out"), check=True)
    subprocess.run(**command("report", "report.html"), check=True)
    assert pq.read_table(place / "empty/out/mediawiki_history").num_columns == 79
    assert sorted(path.name for path in (place / "empty").iterdir()) == ["out", "report.html", "warehouse"]


def test_spark_without_java_says_how_to_get_it(home, command):
    options = command("build", target="local")
    outcome = subprocess.run(**options | {"env": options["env"] | {"JAVA_HOME": "/nowhere"}}, capture_output=True)
    assert (outcome.returncode, "openjdk-17" in outcome.stderr, "Traceback" in outcome.stderr) == (1, True, False)


@pytest.mark.parametrize(
    ("number", "during"), [(signal.SIGINT, "stg_stranded_titles"), (signal.SIGKILL, "int_log_events")]
)
def test_an_interrupted_rebuild_changes_nothing_and_leaves_no_process(home, command, target, number, during):
    before = all_rows(latest(home))
    folders = set((tables := home.root / f"tables/mwhistory.{during}").iterdir())
    options = command(*RUN, target=target)
    with running(options.pop("args"), **options, stderr=subprocess.PIPE) as process:
        wait_until(lambda: set(tables.iterdir()) - folders, 300)
        process.send_signal(signal.SIGSTOP)
        second = subprocess.run(**command("build"), capture_output=True)
        assert (second.returncode, f"in use by process {process.pid}" in second.stderr) == (1, True)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        process.send_signal(signal.SIGCONT)
        assert process.wait() == (130 if number == signal.SIGINT else -number)
        assert "Traceback" not in process.stderr.read()
    wait_until(lambda: not any(each.is_running() and each.status() != "zombie" for each in family))
    assert all_rows(latest(home)) == before


def test_the_next_build_needs_no_clean_up(home, command):
    before, folders = all_rows(latest(home)), set((tables := home.root / "tables/mwhistory.int_log_events").iterdir())
    options = command("build")
    with running(options.pop("args"), **options) as process:
        wait_until(lambda: set(tables.iterdir()) - folders, 300)
        process.kill()
    published = built(home)
    assert all_rows(published) == before
    owned = [*published.publication.replaced, published.publication.parts["mediawiki_history"]]
    assert {str(each.relative_to(home.root)) for each in home.root.glob("tables/*.candidate_history/*")} <= set(owned)
    assert len(list(home.root.glob("tables/*.int_log_events/*"))) == 1

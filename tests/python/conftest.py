import os
from contextlib import nullcontext
from dataclasses import dataclass

import pytest
from builds import ask, compiled, everything, first_sample, many_wikis, rare_story, sample, small_wikis, story, target  # noqa: F401
from documented import forgetting_commands, not_run_by, record  # noqa: F401
from hypothesis import HealthCheck, settings
from needs import NEEDS, built_once, mark, without_dbt  # noqa: F401
from servers import java, mariadb, postgresql  # noqa: F401

from mwhistory.cli.main import run
from mwhistory.home.folder import Home

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


# Where the engine is not the subject. Naming it keeps a failure from falling back on Spark.
os.environ["MWHISTORY_TARGET"] = "embedded"
# A wrong `in_slice` condition shows only where there are several.
os.environ["MWHISTORY_LEAST_SLICES"] = "2"


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("MWHISTORY_CONSTRAINTS_DB", raising=False)
    return Home.from_environment()


@pytest.fixture
def mwhistory(capfd):
    """Runs the command in this process."""

    def command(*arguments):
        capfd.readouterr()
        record("mwhistory", *arguments)
        return Outcome(run([str(each) for each in arguments]), *capfd.readouterr())

    return command


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Only tests that need no more than the cached builds.")


@pytest.fixture(scope="session", autouse=True)
def quickly(request):
    with without_dbt() if request.config.getoption("quick") else nullcontext():
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    yield
    assert not_run_by(item.originalname) == []


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Tests that share a build or a server run in one process, and the longest start first."""
    for item in items:
        mark(item)
    if config.getoption("quick"):
        items[:] = [item for item in items if not any(map(item.get_closest_marker, NEEDS))]
    for item in items:
        shared = next(
            (name for name in ("many_wikis", "small_wikis", "mariadb", "any_database") if name in item.fixturenames),
            None,
        )
        # test_engines hides GraphFrames, so test_components must have started the JVM.
        own = item.path.stem.replace("test_components", "test_engines")
        item.add_marker(
            pytest.mark.xdist_group(own if not shared else shared if shared.endswith("wikis") else "servers")
        )
    longest = ("test_cluster", "test_components", "test_engines")
    items.sort(
        key=lambda item: (
            item.path.stem not in longest,
            "mariadb" not in item.fixturenames,
            item.path.parent.name in ("load", "mediawiki", "reconstruct", "constraints"),
        )
    )

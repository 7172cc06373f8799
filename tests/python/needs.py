"""Marks each test by what it needs, and keeps the builds that several tests look into."""

import shutil
from contextlib import contextmanager
from hashlib import sha256

import pytest
from dbt.cli.main import dbtRunner
from filelock import FileLock
from fixtures import ROOT

# Each mark, with the fixtures that bring it.
NEEDS = {
    "spark": {"java"},
    "server": {"mariadb", "postgresql", "any_database"},
    "browser": {"browser"},
    "process": {"place", "demo"},
}
SOURCE = ["src", "models", "macros", "seeds", "simulator", "benchmarks", "tests/python/cases", "tests/python/wikis"]
_invoke = dbtRunner.invoke


def mark(item):
    fixtures = {*item.fixturenames}
    if hasattr(item, "callspec") and item.callspec.params.get("target") == "local":
        fixtures.add("java")
    for name in (name for name, bringing in NEEDS.items() if bringing & fixtures):
        item.add_marker(name)


@contextmanager
def without_dbt():
    """Skips a test at the point where it would start a build of its own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dbtRunner, "invoke", lambda *_, **__: pytest.skip("It runs dbt: `make test` has it."))
        yield


def hash_of_the_source():
    files = [*ROOT.glob("*.yml"), *ROOT.glob("tests/python/*.py")]
    files += [path for folder in SOURCE for path in (ROOT / folder).rglob("*.*") if path.suffix != ".pyc"]
    return sha256(b"".join(path.read_bytes() for path in sorted(files) if path.is_file())).hexdigest()[:16]


@pytest.fixture(scope="session")
def built_once(request, tmp_path_factory):
    """Gives a folder that `make` has filled: once for all workers, and under --quick until the source changes."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if hasattr(request.config, "workerinput") else root
    if request.config.getoption("quick"):
        root = ROOT / "target/test-builds" / hash_of_the_source()
        for stale in {*root.parent.glob("*")} - {root}:
            shutil.rmtree(stale, ignore_errors=True)

    def folder_of(name, make):
        (folder := root / name).mkdir(parents=True, exist_ok=True)
        with FileLock(root / f"{name}.lock"), pytest.MonkeyPatch.context() as patch:
            if not (done := root / f"{name}.done").exists():
                shutil.rmtree(folder)
                folder.mkdir()
                patch.setattr(dbtRunner, "invoke", _invoke)
                patch.setenv("MWHISTORY_TARGET", "embedded")
                make(folder)
                done.touch()
        return folder

    return folder_of

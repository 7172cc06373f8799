"""A build that did not finish, and the room that one needs."""

import os
from types import SimpleNamespace

import pytest
from projects import built, differences

from benchmarks import inputs
from mwhistory.building.input import BuildInput
from mwhistory.engines.embedded.engine import EmbeddedEngine
from mwhistory.home.publications import DATASETS
from mwhistory.home.tables import TableRegistry
from mwhistory.load.loader import Request, load
from mwhistory.system.errors import Failure


@pytest.fixture
def source(home, story, tmp_path):
    inputs.write_wiki(tmp_path / "in", "w", inputs.as_arrow(story.tables()))
    load(home, Request([str(tmp_path / "in")]))
    return tmp_path / "in"


@pytest.fixture
def written_before(home, source, monkeypatch):
    """Loads again, builds until a table would be written, and gives those that were."""

    def build_until(failing):
        written, write = set(), EmbeddedEngine.write

        def failing_write(engine, rows, location, *more):
            if (name := location.split("/")[-2].partition(".")[2]) == failing:
                raise Failure("planted")
            written.add(name)
            return write(engine, rows, location, *more)

        load(home, Request([str(source)]))
        with monkeypatch.context() as patch, pytest.raises(Failure, match="planted"):
            patch.setattr(EmbeddedEngine, "write", failing_write)
            built(home)
        return written

    return build_until


def test_a_build_goes_on_from_the_tables_that_are_current_and_whole(home, source, written_before):
    assert {"int_revisions", "int_page_walk"} <= written_before("candidate_history")
    damaged = next((home.root / TableRegistry(home).folder("mwhistory.int_user_walk")).iterdir())
    damaged.write_bytes(damaged.read_bytes()[::-1])
    again = written_before("candidate_reduced")
    assert {"int_user_walk", "candidate_user_history", "candidate_history"} <= again
    assert not {"int_revisions", "int_page_walk", "candidate_page_history"} & again

    resumed = built(home)
    anew = built(home)
    assert not {*resumed.publication.parts.values()} & {*anew.publication.parts.values()}
    assert differences(resumed, anew, DATASETS[:4]) == {}


def test_tables_of_an_input_that_has_changed_are_built_again(source, written_before):
    assert "int_revisions" in written_before("int_titles")
    os.utime(next(source.glob("*/tables/revision/*/*/*")), (0, 0))
    assert "int_revisions" in written_before("int_titles")


def test_a_disk_that_is_too_small_is_told_of_before_the_build(home, source, mwhistory, monkeypatch):
    disk = SimpleNamespace(free=1_000)
    monkeypatch.setattr("shutil.disk_usage", lambda path: disk)
    outcome = mwhistory("build")
    assert (outcome.status, "has 1.0 kB free" in outcome.err, TableRegistry(home).built) == (1, True, {})
    disk.free = 3 * BuildInput.choose(home, None).size
    outcome = mwhistory("build")
    assert (outcome.status, "This build needs about" in outcome.err) == (0, True)

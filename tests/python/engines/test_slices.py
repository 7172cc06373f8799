"""The rows do not depend on the memory, nor on the shortcuts that spare the walk."""

import shutil
from random import Random

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st
from projects import built, copy_project, differences, latest, plain_dbt, query

from benchmarks import giants, inputs
from mwhistory.engines.embedded import slices
from mwhistory.engines.embedded.ranges import Range
from mwhistory.home.folder import Home
from mwhistory.home.publications import DATASETS
from mwhistory.load.loader import Request, load
from mwhistory.system.errors import Failure
from simulator.database import Database
from simulator.story import ACTIONS, RARE_ACTIONS, Story


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """Seeded stories with many quiet pages. Some have lost log entries, and some have entries that came late."""
    folder = tmp_path_factory.mktemp("whole")
    for seed in range(12):
        dice = Random(seed)
        story = Story(Database(inputs.START, is_legacy=seed % 4 == 3), dice, variety=60)
        story.play(150, inputs.END, ACTIONS | RARE_ACTIONS | {"create": 60}, same_second=seed % 2 / 4)
        tables = story.tables()
        tables["logging"] = [each for each in tables["logging"] if dice.random() >= seed % 3 / 10]
        for entry in dice.sample(tables["logging"], seed):
            entry["log_timestamp"] = f"{entry['log_timestamp'][:-2]}{dice.randrange(60):02}"
        inputs.write_wiki(folder / "in", f"w{seed}", inputs.as_arrow(tables))
    load(home := Home(folder / "home"), Request([str(folder / "in")]))
    return built(home)


@pytest.fixture
def copied(whole, tmp_path):
    return Home(shutil.copytree(whole.home.root, tmp_path / "home"))


def with_room_for(patch, rows):
    """Gives the sizes of the slices that were tried. One of more rows runs out of memory."""
    sizes, copy = [], slices.Slicer._copy

    def within_the_limit(slicer, sql, instead, *rest):
        if sliced := [each for each in instead.values() if " in (select" not in each and "(null <" not in each]:
            sizes.append(max(map(slicer._count, sliced)))
            if sizes[-1] > rows:
                raise duckdb.OutOfMemoryException("Out of Memory Error")
        copy(slicer, sql, instead, *rest)

    patch.setattr("mwhistory.engines.embedded.engine.MEMORY_PER_INPUT_BYTE", 10**9)
    patch.setattr(slices.Slicer, "_copy", within_the_limit)
    return sizes


def test_slices_that_are_sized_from_counts_give_the_same_rows(whole, copied, monkeypatch):
    sizes = with_room_for(monkeypatch, 10**6)
    monkeypatch.setenv("MWHISTORY_MEMORY", "1g")
    monkeypatch.setattr(slices, "MEMORY_PER_ROW", 4_000_000)
    monkeypatch.setattr(slices, "MOST_READINGS", 4)
    assert differences(whole, built(copied), DATASETS) == {}
    assert len(sizes) > 50


def test_a_slice_that_runs_out_of_memory_is_halved(whole, copied, monkeypatch):
    sizes = with_room_for(monkeypatch, 1_500)
    assert differences(whole, built(copied), DATASETS) == {}
    assert sum(each > 1_500 for each in sizes) >= 3


def test_one_page_that_cannot_fit_is_named(home, tmp_path, monkeypatch):
    giants.write_giant(tmp_path / "in", "bigwiki", pages=1, moves=2, revisions=900)
    load(home, Request([str(tmp_path / "in")]))
    with_room_for(monkeypatch, 500)
    with pytest.raises(Failure, match=r"(?s)900 rows in the slice where \w+ is 1, .*Raise MWHISTORY_MEMORY"):
        built(home)


def test_pages_that_are_not_walked_get_the_rows_that_the_walk_gives(whole, copied, tmp_path):
    counts = []
    with plain_dbt(copied, copy_project(tmp_path / "project")) as dbt:
        for command in (["show", "--inline", "select 1"], ["run", "--vars", "{walk_every_page: true}"]):
            assert dbt(*command).success
            counts += query("select count(*) from mwhistory.int_titles where not needs_walk")
    assert (counts[0][0] > 100, counts[1][0]) == (True, 0)
    assert differences(whole, latest(copied), DATASETS) == {}


@given(st.lists(st.integers(0, 9) | st.none(), max_size=30), st.integers(1, 5))
def test_ranges_and_their_halves_hold_each_key_once(keys, parts):
    sample = sorted(str(each) for each in keys[::2] if each is not None)
    halves = [half for each in Range(sample).split(parts) for half in each.split(2)]
    counts = " + ".join(f"coalesce({each.holds('key')}, false)::int" for each in halves)
    found = duckdb.execute(f"select {counts} from unnest(?::int[]) as keys(key)", [keys]).fetchall()
    assert found == [(1,)] * len(keys)

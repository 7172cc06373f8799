"""The rows do not depend on the memory, nor on the shortcuts that spare the walk."""

import re
import shutil
from collections import Counter
from contextlib import contextmanager
from itertools import groupby
from random import Random

import duckdb
import pytest
from fixtures import ROOT
from hypothesis import given
from hypothesis import strategies as st
from jinja2 import Template
from projects import built, copy_project, differences, latest, plain_dbt, query

from benchmarks import inputs
from mwhistory.engines.embedded.slices import Range, in_slice
from mwhistory.engines.embedded.sorting import sorted_on_disk
from mwhistory.home.folder import Home
from mwhistory.home.publications import DATASETS
from mwhistory.home.tables import TableRegistry
from mwhistory.load.loader import Request, load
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
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MWHISTORY_LEAST_SLICES", "1")
        return built(home)


@pytest.fixture
def copied(whole, tmp_path):
    return Home(shutil.copytree(whole.home.root, tmp_path / "home"))


def test_the_rows_are_the_same_in_one_slice_and_in_many(whole, copied, monkeypatch):
    monkeypatch.setenv("MWHISTORY_LEAST_SLICES", "7")
    assert differences(whole, built(copied), DATASETS[:8]) == {}
    assert [slices_of(each, "int_revisions") for each in (whole.home, copied)] == [1, 7]


def slices_of(home, model):
    return len(list((home.root / TableRegistry(home).folder(f"mwhistory.{model}")).iterdir()))


@contextmanager
def project_of(home, folder, **models):
    """Our macros with only these models, and `keys`. One model is built at a time, so each has all of the memory."""
    project = copy_project(folder, only=["dbt_project.yml", "profiles.yml", "macros"])
    (project / "models").mkdir()
    for name, sql in (
        {"keys": "{{ config(materialized='table') }} select range as key from range(64)"} | models
    ).items():
        (project / f"models/{name}.sql").write_text(sql)
    with plain_dbt(home, project) as dbt:
        yield {each.node.name: each for each in dbt("run", "--threads", "1").result}


def lists_of(numbers):
    """Holds so many numbers for each key of a slice at once. DuckDB cannot put a list that it is making on disk."""
    return f"""
        {{{{ config(materialized='table', meta={{'slices': {{'over': 'keys', 'key': 'key'}}}}) }}}}
        select key, list_max(list(range)) + 1 as numbers
        from {{{{ ref('keys') }}}}, range({numbers}) where {{{{ in_slice('key') }}}} group by key
    """


def test_a_slice_that_runs_out_of_memory_is_halved(copied, tmp_path, monkeypatch):
    """One key takes 8 MB of DuckDB's 330, and all take 512."""
    monkeypatch.setenv("MWHISTORY_MEMORY", "450m")
    monkeypatch.setenv("MWHISTORY_LEAST_SLICES", "1")
    with project_of(copied, tmp_path / "project", halved=lists_of(1_000_000)) as results:
        assert results["halved"].status == "success", results["halved"].message
        assert query("from mwhistory.halved order by key") == [(key, 1_000_000) for key in range(64)]
    assert slices_of(copied, "halved") > 1


def test_one_key_that_cannot_fit_is_named(copied, tmp_path, monkeypatch):
    monkeypatch.setenv("MWHISTORY_MEMORY", "450m")
    keys = "{{ config(materialized='table') }} select 7 as key"
    with project_of(copied, tmp_path / "project", keys=keys, hopeless=lists_of(80_000_000)) as results:
        assert re.search(r"(?s)whose key is 7 do not fit.*Raise MWHISTORY_MEMORY", results["hopeless"].message)


def test_a_model_with_the_hints_of_an_earlier_release_gets_each_row_once(copied, tmp_path):
    hints = "{'sliced_by': {'keys': 'key'}, 'looks_up': {'more.key': ['keys.key']}}"
    both = "from {{ ref('keys') }} union all from {{ ref('more') }}"
    models = {"more": "select 99 as key", "united": f"{{{{ config(materialized='table', meta={hints}) }}}} {both}"}
    with project_of(copied, tmp_path / "project", **models):
        assert query("from mwhistory.united order by key") == [(key,) for key in (*range(64), 99)]


def test_pages_that_are_not_walked_get_the_rows_that_the_walk_gives(whole, copied, tmp_path):
    counts = []
    with plain_dbt(copied, copy_project(tmp_path / "project")) as dbt:
        for command in (["show", "--inline", "select 1"], ["run", "--vars", "{walk_every_page: true}"]):
            assert dbt(*command).success
            counts += query("select count(*) from mwhistory.int_titles where not needs_walk")
    assert (counts[0][0] > 100, counts[1][0]) == (True, 0)
    assert differences(whole, latest(copied), DATASETS[:8]) == {}


@given(st.lists(st.integers(0, 9) | st.none(), max_size=30), st.integers(1, 5))
def test_ranges_and_their_halves_hold_each_key_once(keys, parts):
    sample = sorted(each for each in keys[::2] if each is not None)
    macro = Template((ROOT / "macros/dialect/in_slice.sql").read_text()).make_module(
        {"mwhistory": {"dialect": lambda spark, duckdb: duckdb}}
    )
    connection = duckdb.cursor()
    for condition in (macro.in_slice("key"), in_slice("key")):
        found = []
        for half in (half for each in Range(sample).split(parts) for half in each.split(2)):
            half.choose(connection)
            found += connection.execute(f"from unnest(?::int[]) as keys(key) where {condition}", [keys]).fetchall()
        assert Counter(key for (key,) in found) == Counter(keys)


def test_rows_that_are_sorted_in_slices_come_once_and_with_their_component(tmp_path, monkeypatch):
    monkeypatch.setenv("MWHISTORY_LEAST_SLICES", "12")
    counts = {"event": 300, "page": 7}
    kinds = [
        f"select hash(range) % {count} as component, range as {name} from range(5000)" for name, count in counts.items()
    ]
    batches = sorted_on_disk(duckdb.cursor(), kinds, tmp_path, 97)
    rows = [row for batch in batches for row in batch.to_pylist()]
    runs = [component for component, _ in groupby(row["component"] for row in rows)]
    assert sorted(runs) == list(range(300))
    for name in counts:
        assert sorted(row[name] for row in rows if row[name] is not None) == list(range(5000))
    assert not any(tmp_path.iterdir())

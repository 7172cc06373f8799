"""Each guard and invariant is broken once, in a wiki that has its name."""

import shutil
from random import Random

import duckdb
import pytest
from projects import all_rows, built, copy_project, latest, plain_dbt, query

from benchmarks import inputs
from mwhistory.building.proof import OF_A_LOADED_WIKI, OF_A_REFERENCE_WIKI
from mwhistory.home.folder import Home
from mwhistory.home.tables import TableRegistry
from mwhistory.load.loader import Request, load
from mwhistory.system.errors import Failure
from simulator.database import Database
from simulator.story import ACTIONS, Story

PAGES, USERS, HISTORY = "candidate_page_history", "candidate_user_history", "candidate_history"
WORDS, RUNS = "candidate_revision_words", "candidate_authorship"
REDIRECTS, PROTECTIONS = "candidate_redirect_history", "candidate_protection_history"
# The rows that are added to a wiki's tables before they are loaded.
IN_THE_SOURCE = {
    "wiki_vanished": None,
    "revisions_without_time": lambda rows: {"revision": [rows["revision"][0] | {"rev_timestamp": "soon"}] * 30},
    "revisions_without_page": lambda rows: {"revision": [rows["revision"][0] | {"rev_page": 0}] * 30},
    "revisions_copied": lambda rows: {"archive": rows["archive"][:1]},
    "lost_revisions": lambda rows: rows["archive"].clear() or {},
    "doubled_revisions": lambda rows: {
        table: [row | {key: row[key] + 900} for row in rows[table]]
        for table, key in (("revision", "rev_id"), ("slots", "slot_revision_id"))
    },
}
# What becomes of its rows in a table that was built.
AFTER_THE_BUILD = {
    "revisions_unaccounted": (HISTORY, "from own where revision_id is distinct from 1"),
    "revisions_missing": (HISTORY, "select * replace (if(revision_id = 1, 900, revision_id) as revision_id) from own"),
    "revisions_duplicated": (HISTORY, "from own union all from own where revision_id = 1"),
    "states_without_one_event": (HISTORY, "from own where event_type <> 'move'"),
    "overlapping_page_states": (PAGES, "select * replace (null as end_timestamp) from own"),
    "overlapping_user_states": (USERS, "select * replace (null as end_timestamp) from own"),
    "pages_sharing_a_title": (PAGES, "select * replace ('Heron' as page_title_historical) from own"),
    "users_sharing_a_name": (USERS, "select * replace ('Mira' as user_text_historical) from own"),
    "malformed_page_histories": (PAGES, "select * replace ('move' as caused_by_event_type) from own"),
    "malformed_user_histories": (USERS, "select * replace ('1999' as end_timestamp) from own"),
    "log_entries_unaccounted": (PAGES, "select * replace (null as source_log_id) from own"),
    "overlapping_redirects": (REDIRECTS, "from own union all from own"),
    "overlapping_protections": (PROTECTIONS, "from own union all from own"),
    "redirects_outside_a_life": (REDIRECTS, "select * replace ('1999' as start_timestamp) from own"),
    "redirects_against_the_source": (PAGES, "select * replace (not page_is_redirect as page_is_redirect) from own"),
    "words_unbalanced": (WORDS, "select 'words_unbalanced', 1, 1, 5, 4, 0, 0, 0, 0, '', ''"),
    "runs_against_the_text": (RUNS, "select 'runs_against_the_text', 1, 1, 1, 'Heron', 1"),
    "protections_outside_a_life": (PROTECTIONS, "select * replace (page_id + 900 as page_id) from own"),
}
BROKEN = {*IN_THE_SOURCE, *AFTER_THE_BUILD}


def load_wikis(home, folder, snapshot, changes):
    story = Story(Database(inputs.START), Random(5))
    story.play(100, inputs.END, ACTIONS | {"protect": 5, "register": 9, "delete": 12})
    for wiki in ["sound", *BROKEN]:
        tables = {name: list(rows) for name, rows in story.tables().items()}
        if change := changes.get(wiki, lambda rows: {}):
            for table, added in change(tables).items():
                tables[table] += added
            inputs.write_wiki(folder / snapshot, wiki, inputs.as_arrow(tables), snapshot=snapshot)
    load(home, Request([str(folder / snapshot)]))


def rewrite(home, table, sql):
    files = sorted((home.root / TableRegistry(home).folder(f"mwhistory.{table}")).iterdir())
    with duckdb.connect() as db:
        db.read_parquet([str(each) for each in files]).create("stored")
        for each in files:
            each.unlink()
        db.sql(sql).write_parquet(str(files[0]))


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guards")
    load_wikis(home := Home(folder / "home"), folder, "2024-12", {})
    return built(home)


@pytest.fixture(scope="module")
def damaged(published, tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    home = Home(shutil.copytree(published.home.root, folder / "home"))
    load_wikis(home, folder, "2025-01", IN_THE_SOURCE)
    with pytest.raises(Failure, match="is refused"):
        built(home)
    for wiki, (table, rows) in AFTER_THE_BUILD.items():
        own = f"with own as (from stored where wiki_db = '{wiki}')"
        rewrite(home, table, f"{own} from stored where wiki_db <> '{wiki}' union all ({rows})")
    return home


def test_each_fires_where_it_is_broken_and_none_lacks_a_case(damaged, target, tmp_path):
    home = Home(shutil.copytree(damaged.root, tmp_path / "home"))
    with plain_dbt(home, copy_project(tmp_path / "project"), target) as dbt:
        assert not dbt("run", "--select", "history_metrics", "log_coverage", "guard_*", "history_verdicts").success
        verdicts = query("select * from mwhistory.history_verdicts where check_name <> 'growth'")
    assert {each.metric for each in verdicts} == BROKEN == {*OF_A_LOADED_WIKI, *OF_A_REFERENCE_WIKI}
    own = [each for each in verdicts if each.metric == each.wiki_db]
    assert {each.metric for each in own if each.new_value > 0} == BROKEN
    assert {each.metric for each in own if each.refuses} == BROKEN - {"revisions_copied"}
    assert not any(each.new_value for each in verdicts if each.wiki_db == "sound")


@pytest.mark.parametrize(
    ("table", "rows", "words"),
    [
        ("history_verdicts", "from stored limit 0", "has no verdict on"),
        ("history_verdicts", "from stored where wiki_db <> 'sound' or metric not like 'pages%'", "sound has no verd"),
        (HISTORY, "from stored where wiki_db <> 'sound' or revision_id > 1", "sound was loaded with"),
    ],
)
def test_nothing_is_published_without_proof(published, tmp_path, table, rows, words):
    home = Home(shutil.copytree(published.home.root, tmp_path / "home"))
    home.record("published", "2024-12").unlink()
    rewrite(home, table, rows)
    with plain_dbt(home, copy_project(tmp_path / "project")) as dbt:
        result = dbt("run", "--select", "snapshot_verdicts", "--vars", "{accept: anyway}")
    assert (words in result.result[-1].message, home.snapshots("published")) == (True, [])


@pytest.mark.parametrize(
    ("partly", "then"),
    [
        (["--empty"], "snapshot_verdicts+"),
        (["--empty", "--select", "int_walked_revisions"], "int_page_walk+"),
        (["--sample", "3 days", "--select", "candidate_reduced+"], "reduced_metrics+"),
    ],
)
def test_a_run_on_part_of_the_rows_leaves_nothing_that_can_be_published(published, tmp_path, partly, then):
    home = Home(shutil.copytree(published.home.root, tmp_path / "home"))
    with plain_dbt(home, copy_project(tmp_path / "project")) as dbt:
        assert dbt("run", *partly).success
        messages = [each.message or "" for each in dbt("run", "--select", then).result]
    assert any("was not built from the whole present input" in each for each in messages)
    assert (latest(home).publication, all_rows(latest(home))) == (published.publication, all_rows(published))

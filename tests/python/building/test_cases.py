import pytest
from small_cases import CASES

from mwhistory.home.load_records import read_loads
from mwhistory.home.publications import DATASETS

# Their sources lack what the right rows would need, so a warning is all that they can give.
ONLY_WARNED = {"actor_lost_its_account", "phpmyadmin_rows_lost", "shared_users_own_dump"}


def of_wiki(published, wiki, query):
    own = [
        f"{name} as (from main.{name} where {'project' if 'reduced' in name else 'wiki_db'} = '{wiki}')"
        for name in DATASETS
    ]
    return [list(row) for row in published.execute(f"with {', '.join(own)} {query}").fetchall()]


@pytest.mark.parametrize("name", CASES)
def test_a_case_gives_its_right_values(small_wikis, name):
    case = CASES[name]
    if name in ONLY_WARNED or (case["outcome"] == "ok" and "says" in case):
        assert case["says"] in " ".join(read_loads(small_wikis.home, "2025-12")[name].warnings)
    if name not in ONLY_WARNED:
        assert [of_wiki(small_wikis, name, each["query"]) for each in case["checks"]] == [
            each["right"] for each in case["checks"]
        ]


def test_the_rare_events_give_every_revision_its_title_and_every_page_its_life(small_wikis, rare_story):
    pages = rare_story.pages
    revisions = [each for page in pages.live.values() for each in page.revisions]
    revisions += [each for rows in pages.archive.values() for each in rows]
    query = "select revision_id, page_title_historical from mediawiki_history where revision_id > 0 order by 1"
    assert of_wiki(small_wikis, "rarewiki", query) == sorted([each.id, each.saved_as.text] for each in revisions)
    guesses = "select distinct inferred_from from mediawiki_page_history where inferred_from like 'unlogged%'"
    assert of_wiki(small_wikis, "rarewiki", guesses) == []
    assert of_wiki(small_wikis, "rarewiki", "select distinct reason from mediawiki_history_errors order by 1") == [
        ["files-only"],
        ["no-change"],
    ]


def test_a_suppressed_title_is_in_no_dataset(small_wikis):
    rows = [of_wiki(small_wikis, "suppressed", f"select * from {name}") for name in DATASETS]
    assert "Planted" not in repr(rows)
    query = "select revision_id, page_title_historical from mediawiki_history where revision_id > 0 order by 1"
    assert of_wiki(small_wikis, "suppressed", query) == [[1, None], [2, None], [3, "Draft"]]


def test_a_page_that_stayed_behind_in_namespace_0_keeps_its_log(small_wikis):
    query = "select page_id, page_namespace, page_title, caused_by_event_type from mediawiki_page_history order by all"
    assert of_wiki(small_wikis, "stranded", query) == [
        [1, 0, "Help:Start", "create"],
        [1, 0, "Help:Start", "create-page"],
        [2, 12, "Start", "create"],
    ]


def test_every_loaded_revision_is_in_the_history_or_has_a_reason(many_wikis):
    assert many_wikis.execute("""
        select wiki_db, metric, previous_value, new_value, is_error from history_verdicts
        where check_name = 'guard' and new_value > 0 order by all
    """).fetchall() == [
        ("oldwiki", "revisions_copied", 8, 1, False),
        ("oldwiki", "revisions_without_time", 8, 1, False),
    ]


def test_status_shows_what_each_load_warned_of(small_wikis, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(small_wikis.home.root))
    assert "phpmyadmin_rows_lost: Pages whose latest revision is missing from `revision`: 2" in mwhistory("status").out

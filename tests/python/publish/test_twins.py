"""Wikis that differ only in what visitors cannot see give the same public output. No leak needs to be known."""

import re
from difflib import unified_diff

import pytest
from fixtures import ROOT, load_tables
from projects import built
from sites import crawled, written

from benchmarks import inputs
from mwhistory.home.folder import Home
from mwhistory.home.publications import DATASETS
from mwhistory.queries import public
from mwhistory.queries.published import Published
from mwhistory.system.errors import Failure
from simulator.database import Database
from simulator.twins import Twin

SEEDS = range(6)


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    found = []
    for mark in ("Ash", "Zinnia"):
        stories = {f"w{seed}": Twin(Database(inputs.START, is_legacy=seed == 5), seed, mark) for seed in SEEDS}
        wikis = {wiki: each.play_all(160, inputs.END - 600) for wiki, each in stories.items()}
        found.append(built(load_tables(Home(tmp_path_factory.mktemp(mark)), wikis)))
    return found


def first_differences(one, other):
    def lines(text):
        return re.split(r"\n|(?<=}), ", text or "")

    names = [name for name in sorted(one.keys() | other.keys()) if one.get(name) != other.get(name)]
    found = ([name, *unified_diff(lines(one.get(name)), lines(other.get(name)), n=0)] for name in names[:3])
    return "\n".join(line for each in found for line in each[:9])


def test_they_give_the_same_files(twins, mwhistory, monkeypatch, tmp_path):
    found = []
    for number, twin in enumerate(twins):
        monkeypatch.setenv("MWHISTORY_HOME", str(twin.home.root))
        found.append(written(mwhistory, tmp_path / str(number), "--public"))
    assert not (differences := first_differences(*found)), differences
    assert "Secret" in repr(twins[0].records("from mediawiki_history")) and "Secret" not in repr(found)


def test_they_give_the_same_site(twins):
    starts = ["/search?q=secret", "/w0/edits?deleted=1", "/w0/at/2023?since=2021", "/w0/at/2025?users=1", "/w0/events"]
    one, other = (crawled(each.home, True, starts, only="w0") for each in twins)
    assert not (differences := first_differences(one, other)), differences
    assert len(one) > 80


def test_what_visitors_can_see_stays(twins):
    whole, shown = twins[0], Published(twins[0].home, twins[0].publication, is_public=True)
    for query in (
        "select wiki_db, revision_id, event_timestamp from mediawiki_history where event_entity = 'revision'",
        "select wiki_db, revision_id, event_user_text, event_comment, page_title, revision_text_sha1 "
        "from mediawiki_history where not revision_is_deleted_by_page_deletion",
        "select wiki_db, page_title_historical, caused_by_user_text from mediawiki_page_history "
        "where inferred_from is null and caused_by_event_type in ('move', 'delete') and page_title not like 'Secret%' "
        "and page_title not like 'V%'",
        "select wiki_db, user_text_historical from mediawiki_user_history where user_text not like 'Vanished%'",
        "select * exclude (user_text, user_type, user_id, text_bytes_diff, text_bytes_diff_abs) "
        "from mediawiki_history_reduced where event_entity = 'revision'",
    ):
        assert shown.records(f"{query} order by all") == whole.records(f"{query} order by all") != []


def test_a_page_whose_deletion_is_hidden_does_not_exist_afterwards(twins):
    last_states = "from mediawiki_page_history where page_title like 'Secret%' and end_timestamp is null"
    found = twins[0].records(
        f"select distinct caused_by_event_type, caused_by_user_id {last_states} and page_namespace = 0"
    )
    assert found == [{"caused_by_event_type": "delete", "caused_by_user_id": None}]


def test_someone_has_decided_on_every_dataset_and_column(twins):
    whole, shown = twins[0], Published(twins[0].home, twins[0].publication, is_public=True)
    assert {*DATASETS} <= public.LISTINGS.keys()
    for part, listing in public.LISTINGS.items():
        types = whole.types(whole.rows_of(part))
        assert sorted(" ".join(listing.shown.values()).split()) == sorted(types)
        assert shown.types(shown.rows_of(part)) == types
    with pytest.raises(Failure, match="is not public"):
        shown.records("from public_names")


def test_no_view_has_a_filter_of_its_own():
    files = [*ROOT.glob("src/mwhistory/web/*.py"), *ROOT.glob("src/mwhistory/queries/lookups/*")]
    asking = {each.name for each in files if re.search(r"is_public|stored_", each.read_text())}
    assert asking == {"app.py", "index.py", "latest.py"}

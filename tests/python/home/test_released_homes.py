import json
import shutil
import tarfile

import pytest
from fixtures import ROOT
from projects import built, copy_project, latest, plain_dbt, query

from mwhistory.load.api.mirror import Mirror, State
from mwhistory.system.reporting import Reporter
from mwhistory.web.index import Index
from mwhistory.web.page import page


@pytest.fixture
def old(home):
    with tarfile.open(ROOT / "tests/python/homes/format-1.tar.gz") as archive:
        archive.extractall(home.root, filter="data")
    return home


def test_format_1_opens_and_is_the_next_snapshots_reference(old, mwhistory, tmp_path):
    states = json.loads(mwhistory("page", "Egret", "--format", "json").out)
    assert [each["page_title_historical"] for each in states] == ["Egret", "Heron"]
    assert json.loads(mwhistory("status", "--format", "json").out)[0]["status"] == "published"
    with plain_dbt(old, copy_project(tmp_path / "project")) as dbt:
        assert dbt("debug", "--connection").success
        assert dbt("show", "--inline", "select * from {{ ref('mediawiki_page_history') }}").success
        assert query("select sum(edits) from mwhistory.wikistats_edits where period = 'month'") == [(2,)]
    shutil.copy(old.record("loads", "2024-10"), old.record("loads", "2024-11"))
    before = latest(old).execute("select * exclude (snapshot) from mediawiki_history order by all").fetchall()
    published = built(old)
    assert published.publication.reference == "2024-10"
    assert published.execute("select * exclude (snapshot) from mediawiki_history order by all").fetchall() == before


@pytest.fixture
def with_a_mirror(home):
    with tarfile.open(ROOT / "tests/python/homes/with-a-mirror.tar.gz") as archive:
        archive.extractall(home.root, filter="data")
    return home


def test_a_snapshot_from_before_redirects_says_that_it_cannot_tell(with_a_mirror, mwhistory):
    assert mwhistory("status", "--verify").status == 0
    assert json.loads(mwhistory("page", "Heron", "--format", "json").out)[0]["redirects"] is None
    for command in (["at", "now", "--protected"], ["sql", "from mediawiki_redirect_history"]):
        assert "cannot tell. Build it again: mwhistory build --snapshot 2026-12" in mwhistory(*command).err
    assert mwhistory("sql", "show tables").status == 0
    assert mwhistory("sql", "with log as (select log(100) as n) from log").out.split() == ["n", "2.0"]
    assert "cannot tell" in mwhistory("sql", "with log as (from log) from log").err
    assert mwhistory("export", with_a_mirror.root / "out").status == 0
    index = Index(latest(with_a_mirror), may_be_kept=False)
    index.prepare(Reporter())
    assert "earlier release" in page(index, "oldwiki", "Heron", {}).shown["gaps"][0]


def test_its_load_builds_and_says_what_it_lacks(with_a_mirror):
    shutil.copy(with_a_mirror.record("loads", "2026-12"), with_a_mirror.record("loads", "2027-01"))
    published = built(with_a_mirror)
    assert published.publication.reference == "2026-12"
    columns = "has_protect_log, has_protections, has_redirect_targets, has_texts, has_move_log"
    assert published.execute(f"select {columns} from mediawiki_history_coverage").fetchall() == [(*[False] * 4, True)]
    redirects = published.execute("select target_title, inferred_from from mediawiki_redirect_history")
    assert redirects.fetchall() == [("Heron", "move-log")]


def test_its_mirror_is_kept(with_a_mirror):
    (file,) = with_a_mirror.root.glob("fetched/*.sqlite")
    with Mirror.open(file, State(["oldwiki"], "20270101000000"), only_changes=True) as mirror:
        assert (mirror.state.phase, mirror.state.has_protections) == ("done", False)
        assert (mirror.value("select count(*) from pages"), mirror.value("select count(*) from targets")) == (3, 0)


def test_format_1_of_the_violations_opens(old, mwhistory):
    count = ["constraints", "query", "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", "--format", "csv"]
    assert mwhistory(*count).out.split() == ["n", "2"]
    assert mwhistory("constraints", "record", ROOT / "docs/examples/fixed.json").status == 0
    assert "1 event applied" in mwhistory("constraints", "update").out
    assert mwhistory("constraints", "update", "--from-dump", old.root / "violations.ttl").status == 0
    assert mwhistory(*count).out.split() == ["n", "1"]


def test_a_home_belongs_to_the_schema_that_its_publications_point_at(home, mwhistory):
    with tarfile.open(ROOT / "tests/python/homes/of-a-package.tar.gz") as archive:
        archive.extractall(home.root, filter="data")
    assert (home.schema, mwhistory("status", "--verify").status) == ("analytics", 0)
    assert mwhistory("sql", "from edit_count").out.split() == ["edits", "3"]
    before = latest(home).records("from mediawiki_history order by all")
    published = built(home)
    assert "/analytics.candidate_history/" in published.publication.parts["mediawiki_history"]
    assert published.records("from mediawiki_history order by all") == before


def test_in_public_a_snapshot_of_an_earlier_release_shows_no_former_title(old, mwhistory, tmp_path):
    outcome = mwhistory("export", tmp_path / "out", "--format", "csv", "--public")
    assert (outcome.status, "Build it again" in outcome.err) == (0, True)
    text = (tmp_path / "out/mediawiki_page_history.csv").read_text()
    assert ("Heron" in text, "Egret" in text) == (True, False)

import json
import shutil
import tarfile

import pytest
from fixtures import ROOT
from projects import built, copy_project, latest, plain_dbt, query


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
    before = latest(old).execute("select * from mediawiki_history order by all").fetchall()
    published = built(old)
    assert published.publication.reference == "2024-10"
    assert published.execute("select * from mediawiki_history order by all").fetchall() == before


def test_format_1_of_the_violations_opens(old, mwhistory):
    count = ["constraints", "query", "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", "--format", "csv"]
    assert mwhistory(*count).out.split() == ["n", "2"]
    assert mwhistory("constraints", "record", ROOT / "docs/examples/fixed.json").status == 0
    assert "1 event applied" in mwhistory("constraints", "update").out
    assert mwhistory("constraints", "update", "--from-dump", old.root / "violations.ttl").status == 0
    assert mwhistory(*count).out.split() == ["n", "1"]

import shutil
from random import Random

import pytest
from fixtures import stored

from benchmarks import inputs
from simulator.database import Database
from simulator.story import Story


@pytest.fixture
def layout(tmp_path):
    story = Story(Database(inputs.START), Random(1))
    story.play(20, inputs.END)
    for wiki in ("w", "other"):
        inputs.write_wiki(tmp_path / "layout", wiki, inputs.as_arrow(story.tables()))
    return tmp_path / "layout"


def test_every_wiki_is_registered_and_nothing_is_copied(home, mwhistory, layout):
    assert "Registered 2 wikis in snapshot 2024-12" in mwhistory("load", layout).out
    assert stored(home, "other").keys() == {"namespace", "wiki"}
    assert stored(home, "other")["wiki"][0]["hostname"] == "other.example"


@pytest.mark.parametrize(
    ("removed", "named"),
    [
        ("mediawiki_private/tables/actor", "`actor`"),
        ("mediawiki/tables/page/snapshot=2024-12/wiki_db=w", "`page` of w"),
        ("mediawiki/project_namespace_map", "namespace map"),
    ],
)
def test_what_is_missing_is_named(refusal, layout, removed, named):
    shutil.rmtree(layout / removed)
    assert named in refusal(layout)


def test_a_wiki_without_one_of_the_other_tables_gets_a_warning(load, layout):
    shutil.rmtree(layout / "mediawiki/tables/archive/snapshot=2024-12/wiki_db=w")
    outcome = load(layout)
    assert (outcome.status, "w has no files for archive" in outcome.err) == (0, True)


def test_a_namespace_map_may_come_from_a_spreadsheet_but_not_be_empty(layout, refusal, tables):
    file = next(layout.rglob("w.csv"))
    rows = file.read_text()
    file.write_text("")
    assert "it is empty" in refusal(layout)
    file.write_text(rows.replace(",", ";"), "utf-8-sig")
    assert tables(layout)["wiki"][0]["hostname"] == "w.example"


def test_a_missing_snapshot_and_a_file_cut_short_are_named(home, mwhistory, refusal, layout):
    outcome = mwhistory("load", layout, "--snapshot", "2025-01")
    assert (outcome.status, "no snapshot 2025-01" in outcome.err) == (2, True)
    file = next(layout.rglob("logging/*/*/*.parquet"))
    file.write_bytes(file.read_bytes()[:-9])
    assert f"{file} is cut short" in refusal(layout)

"""In a giant component the walk gets only the revisions that are evidence. Here every component counts as one."""

import shutil
from random import Random

import pytest
from projects import built, copy_project, differences, latest, plain_dbt, query

from benchmarks import giants, inputs
from mwhistory.home.folder import Home
from mwhistory.home.publications import DATASETS
from mwhistory.load.loader import Request, load
from mwhistory.reconstruct.batches import pages
from mwhistory.system.errors import Failure
from simulator.database import Database
from simulator.story import ACTIONS, RARE_ACTIONS, Story


def loaded(folder):
    for number, is_legacy in enumerate((False, False, True)):
        story = Story(Database(inputs.START, is_legacy=is_legacy), Random(number), variety=8)
        story.play(3_000, inputs.END, ACTIONS | RARE_ACTIONS | {"edit": 1_500, "register": 1})
        inputs.write_wiki(folder / "in", f"w{number}", inputs.as_arrow(story.tables()))
    giants.write_giant(folder / "in", "bare", pages=7, moves=70, revisions=4_000, leaves_revisions=False)
    load(home := Home(folder / "home"), Request([str(folder / "in")]))
    return home


def test_leaving_out_plain_edits_changes_no_row(tmp_path):
    whole = built(home := loaded(tmp_path))
    thinned = Home(shutil.copytree(home.root, tmp_path / "thinned"))
    with plain_dbt(thinned, copy_project(tmp_path / "project")) as dbt:
        assert dbt("run", "--exclude", "tag:constraints", "--vars", "{giant_component_revisions: 0}").success
        ((walked, skipped),) = query("select count(*), sum(skipped) from mwhistory.int_thinned_revisions")
    assert skipped > 4 * walked
    assert differences(whole, latest(thinned), DATASETS[:4]) == {}
    assert giants.right_titles(latest(thinned), "bare") == 4_004


def test_a_component_that_cannot_fit_is_named_by_its_largest_titles(tmp_path, monkeypatch):
    giants.write_giant(tmp_path / "in", "bigwiki", pages=2, moves=4, revisions=900)
    load(home := Home(tmp_path / "home"), Request([str(tmp_path / "in")]))
    monkeypatch.setattr("mwhistory.reconstruct.batches.pages.BYTES_PER_ROW", 10**8)
    monkeypatch.setitem(pages.walk_batches.__kwdefaults__, "largest_whole", 10)
    with pytest.raises(
        Failure, match=r"In bigwiki, .* Raise MWHISTORY_MEMORY\. The largest: Sandbox_\d in namespace 0 \(4"
    ):
        built(home)

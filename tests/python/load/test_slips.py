import json
import resource
import subprocess

import pytest
from fixtures import MWHISTORY, WIKIS, stored

ALPHA, BETA = WIKIS / "alphawiki", WIKIS / "betawiki"
HISTORY, LOG = BETA / "stub-meta-history.xml.gz", BETA / "pages-logging.xml.gz"


def test_a_load_says_what_it_replaces_and_keeps_revisions_from_a_log(home, load):
    load(HISTORY)
    outcome = load(LOG)
    assert (outcome.status, "in one command" in outcome.err, "revision" in stored(home)) == (2, True, True)
    assert f"replaces w (2,466 revisions, 512 live pages, 0 log entries, from {HISTORY})" in load(LOG, "--force").err
    assert "had a log, and this one has none" in load(HISTORY).err


def test_a_siteinfo_of_another_wiki_is_named(home, mwhistory, load, refusal):
    assert "of the wiki alphawiki, and the source is of betawiki" in refusal(
        HISTORY, "--siteinfo", ALPHA / "siteinfo.json.gz"
    )
    assert (
        "warning: The siteinfo is of" not in load(BETA / "modern.sql.gz", "--siteinfo", BETA / "siteinfo.json.gz").err
    )
    assert "warning: The siteinfo is of" in load(ALPHA / "modern.sql.gz", "--siteinfo", BETA / "siteinfo.json.gz").err
    mwhistory("load", BETA / "modern.sql.gz")
    outcome = mwhistory("load", ALPHA / "modern.sql.gz", "--siteinfo", BETA / "siteinfo.json.gz")
    assert (outcome.status, len(stored(home, "betawiki")["page"])) == (2, 512)


def test_a_snapshot_far_from_the_data_is_named(home, mwhistory):
    outcome = mwhistory("load", HISTORY, "--snapshot", "2942-12")
    assert (outcome.status, "in the future" in outcome.err, home.snapshots("loads")) == (2, True, [])
    assert "goes on until 2024-12" in mwhistory("load", HISTORY, "--snapshot", "2014-12").err
    assert "long before" not in mwhistory("load", HISTORY, "--snapshot", "2024-11").err


def test_a_wrong_clock_does_not_choose_the_snapshot(home, mwhistory, tmp_path):
    revision = "<revision><id>{}</id><timestamp>{}-01-01T00:00:00Z</timestamp></revision>"
    page = f"<page><title>A</title><id>1</id>{revision.format(1, 2020)}{revision.format(2, 2099)}</page>"
    (tmp_path / "w.xml").write_text(f"<mediawiki>{page}</mediawiki>")
    assert "snapshot 2020-01" in mwhistory("load", tmp_path / "w.xml", "--wiki", "w").out


def test_a_folder_of_other_things_does_not_become_a_home(home, load):
    (mine := home.root / "tmp/thesis.tex").parent.mkdir(parents=True)
    mine.write_text("mine")
    assert (load(HISTORY).status, mine.exists()) == (2, True)


def test_a_full_disk_is_named_and_the_earlier_load_stays(home, load, mwhistory):
    load(HISTORY)
    before = stored(home)
    outcome = subprocess.run(
        [*MWHISTORY, "load", ALPHA / "modern.sql.gz", "--wiki", "w"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
        capture_output=True,
        text=True,
    )
    assert (outcome.returncode, f"no room to write to {home.root}" in outcome.stderr) == (1, True)
    assert (stored(home), mwhistory("status", "--verify").status) == (before, 0)


@pytest.mark.parametrize("kind", ["json", "table"])
def test_status_has_sources_counts_warnings_the_disk_and_a_running_build(home, load, mwhistory, kind):
    load(HISTORY)
    with home.lock():
        shown = mwhistory("status", "--format", kind).out
    assert all(each in shown for each in (str(HISTORY), "2,466 revisions", "cannot tell deleted", "process ", "disk"))
    assert json.loads(mwhistory("status", "--format", "json").out)[0]["running"] is None

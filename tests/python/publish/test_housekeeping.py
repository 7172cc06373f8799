"""Damage, removal and a full disk, each in a copy of a home with two wikis at two snapshots."""

import io
import json
import resource
import shutil
import subprocess

import pyarrow as pa
import pytest
from builds import NO_PARENT_IDS
from fixtures import MWHISTORY, WIKIS, all_text_under
from projects import all_rows, built, copy_project, latest, plain_dbt, query

from benchmarks.accuracy import TRUTHS, load_test_wiki
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads, write_loads
from mwhistory.load.loader import Request, load
from mwhistory.publish.rows import Names


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("original"))
    for snapshot, form in (("2024-11", "november"), ("2024-12", "modern")):
        for wiki in TRUTHS:
            load_test_wiki(home, wiki, form, wiki, snapshot)
        built(home, snapshot)
    return home


@pytest.fixture
def copy(original, home):
    shutil.copytree(original.root, home.root)
    return home


def file_of(home, part):
    return next((home.root / latest(home).publication.parts[part]).glob("*.parquet"))


def test_a_cut_file_is_named_by_every_command_and_can_be_rebuilt(copy, mwhistory, tmp_path):
    (file := file_of(copy, "mediawiki_page_history")).write_bytes(file.read_bytes()[:-99])
    for command in (
        ["export", tmp_path / "out"],
        ["page", "Main Page", "--wiki", "alphawiki"],
        ["sql", "from mediawiki_page_history"],
        ["report", tmp_path / "r.html"],
        ["status", "--verify"],
        ["remove", "--wiki", "betawiki", "--yes"],
    ):
        outcome = mwhistory(*command)
        assert (outcome.status, f"{file} is damaged" in outcome.err) == (1, True)
        assert "mwhistory build --snapshot 2024-12" in outcome.err
    assert not (tmp_path / "out").exists()
    assert (mwhistory("build").status, mwhistory("status", "--verify").status) == (0, 0)


@pytest.mark.parametrize("place", ["published", "loaded"])
def test_changed_bytes_are_found_too(copy, mwhistory, tmp_path, place):
    raw = copy.root / read_loads(copy, "2024-12")["betawiki"].folder / "revision.parquet"
    file = raw if place == "loaded" else file_of(copy, "mediawiki_history")
    file.write_bytes(b"PAR1" + bytes(900) + file.read_bytes()[904:])
    for command in (["status", "--verify"], ["build"] if place == "loaded" else ["export", tmp_path / "out"]):
        assert f"{file} is damaged" in mwhistory(*command).err


def test_a_full_disk_is_named_and_loses_nothing(copy, mwhistory, tmp_path):
    before, folders = all_rows(latest(copy)), {*copy.root.glob("tables/*/*")}
    for command, path in ((["build"], copy.root), (["export", tmp_path / "out"], tmp_path / "out")):
        outcome = subprocess.run(
            [*MWHISTORY, *command],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
            capture_output=True,
            text=True,
        )
        assert (outcome.returncode, f"no room to write to {path}" in outcome.stderr) == (1, True), outcome.stderr
    assert (all_rows(latest(copy)), mwhistory("status", "--verify").status) == (before, 0)
    assert {*copy.root.glob("t[am]*/*/*")} <= folders


def test_a_removal_that_was_killed_after_dropping_the_records_is_finished(copy, mwhistory):
    size = copy.disk_bytes()
    for kind in ("verdicts", "published", "loads"):
        copy.record(kind, "2024-11").unlink()
    outcome = mwhistory("remove", "--keep", 1, "--yes")
    assert (outcome.status, "That freed" in outcome.out, copy.disk_bytes() < 0.85 * size) == (0, True, True)


def test_run_says_before_building_that_a_wiki_is_missing(copy, mwhistory):
    outcome = mwhistory("run", WIKIS / "alphawiki/modern.sql.gz", "--snapshot", "2025-01")
    assert (outcome.status, "betawiki is in snapshot 2024-12, but not loaded" in outcome.err) == (1, True)
    assert ("--accept" in outcome.err, copy.snapshots("verdicts")) == (False, ["2024-11", "2024-12"])


def test_a_removed_wiki_is_in_no_file_and_is_not_missed(copy, mwhistory, monkeypatch):
    alphas = "select * from mediawiki_history where wiki_db = 'alphawiki' order by all"
    before, size = latest(copy).execute(alphas).fetchall(), copy.disk_bytes()
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    outcome = mwhistory("remove", "--wiki", "betawiki")
    assert (outcome.status, "snapshot 2024-11, published" in outcome.out, copy.disk_bytes() >= size - 99) == (
        1,
        True,
        True,
    )
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert mwhistory("remove", "--wiki", "betawiki").status == 0
    left = all_text_under(copy.root)
    assert (b"betawiki" in left, b"Hauptseite" in left, copy.disk_bytes() < 0.7 * size) == (False, False, True)
    assert (latest(copy).execute(alphas).fetchall(), mwhistory("status", "--verify").status) == (before, 0)
    write_loads(copy, "2025-01", read_loads(copy, "2024-12"))
    assert built(copy).publication.reference == "2024-12"


@pytest.mark.parametrize(("option", "left"), [(["--keep", 1], "2024-12"), (["--snapshot", "2024-12"], "2024-11")])
def test_a_removed_snapshot_frees_its_space_at_once(copy, mwhistory, tmp_path, option, left):
    size = copy.disk_bytes()
    assert mwhistory("remove", *option, "--yes").status == 0
    assert [each["snapshot"] for each in json.loads(mwhistory("status", "--format", "json").out)] == [left]
    assert (len(list(copy.root.glob("tables/*.candidate_history/*"))), len(list(copy.root.glob("raw/*/*")))) == (1, 2)
    assert copy.disk_bytes() < 0.85 * size
    with plain_dbt(copy, copy_project(tmp_path / "project")) as dbt:
        assert dbt("show", "--inline", "select 1 as one").success
        assert query("select distinct snapshot from mwhistory.wikistats_edits") == [(left,)]


def test_remove_takes_exactly_one_thing_that_is_there(copy, mwhistory):
    for options in (
        [],
        ["--keep", 0],
        ["--keep", 1, "--wiki", "betawiki"],
        ["--wiki", "../x"],
        ["--snapshot", "2020-01"],
    ):
        assert mwhistory("remove", *options, "--yes").status == 2


def test_no_file_of_another_kind_is_overwritten(copy, mwhistory, tmp_path):
    dump = shutil.copy(WIKIS / "alphawiki/modern.sql.gz", tmp_path / "wiki.sql.gz")
    assert (mwhistory("report", dump).status, dump.read_bytes()[:2]) == (2, b"\x1f\x8b")
    assert (mwhistory("report", dump, "--force").status, mwhistory("report", dump).status) == (0, 0)
    for name in ("mediawiki_history.csv", "manifest.json"):
        (tmp_path / name).write_text("mine")
    assert mwhistory("export", tmp_path, "--format", "csv").status == 2
    assert (mwhistory("export", tmp_path).status, (tmp_path / "manifest.json").read_text()) == (0, "mine")


def test_revisions_that_a_load_counted_and_the_history_lacks_refuse_it(copy, mwhistory):
    loads = read_loads(copy, "2024-12")
    loads["alphawiki"].rows["revision"] += 3
    write_loads(copy, "2024-12", loads)
    assert "alphawiki, mediawiki_history: revisions_unaccounted 3 of 3,071" in mwhistory("build").err


@pytest.fixture(scope="module")
def namesakes(tmp_path_factory):
    """One wiki's project is the other's name."""
    folder = tmp_path_factory.mktemp("namesakes")
    for wiki, host in (("mediawikiwiki", "www.mediawiki.org"), ("mediawiki", "wiki.example.org")):
        site = f"<mediawiki><siteinfo><base>https://{host}/wiki/Start</base></siteinfo>"
        (folder / wiki).write_text(NO_PARENT_IDS.replace("<mediawiki>", site))
        load(Home(folder / "home"), Request([str(folder / wiki)], wiki, "2024-12"))
    return built(Home(folder / "home"))


@pytest.mark.parametrize(
    ("removed", "left"),
    [("mediawikiwiki", ("mediawiki", "wiki.example")), ("mediawiki", ("mediawikiwiki", "mediawiki"))],
)
def test_a_name_is_matched_only_where_its_kind_is_meant(namesakes, home, mwhistory, removed, left):
    shutil.copytree(namesakes.home.root, home.root)
    assert mwhistory("remove", "--wiki", removed, "--yes").status == 0
    for part in ("mediawiki_history", "mediawiki_history_reduced", "history_metrics", "reduced_metrics"):
        column = "project" if part == "mediawiki_history_reduced" else "wiki_db"
        kept = f"from {part} where {column} = '{left['reduced' in part]}' order by all"
        assert latest(home).records(f"from {part} order by all") == namesakes.records(kept) != []


def test_a_removal_that_would_take_rows_of_another_wiki_changes_nothing(copy, mwhistory, monkeypatch):
    before = latest(copy).publication, all_rows(latest(copy))
    monkeypatch.setattr(Names, "are_in", lambda names, batch: pa.array([at % 2 == 0 for at in range(len(batch))]))
    outcome = mwhistory("remove", "--wiki", "betawiki", "--yes")
    assert (outcome.status, "is left as it was: alphawiki would have" in outcome.err) == (1, True)
    assert (latest(copy).publication, all_rows(latest(copy))) == before

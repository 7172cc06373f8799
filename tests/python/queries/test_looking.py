import bz2
import csv
import json
import subprocess

import pyarrow.parquet as pq
import pytest
from fixtures import MWHISTORY, unpacked

from mwhistory.publish import tsv
from mwhistory.queries import summaries


def true_states(name):
    return list(csv.DictReader(unpacked(f"betawiki/true_{name}_states.csv.gz").decode().splitlines()))


def records(ask, *arguments):
    outcome = ask(*arguments, "--wiki", "betawiki", "--format", "json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize("moment", ["2021-09-01", "2023-03-15T12:00:00Z", "2024-12-31T23:00:00+00:00"])
def test_at_agrees_with_the_truth(ask, moment):
    def then(name):
        return [row for row in true_states(name) if row["start"] <= moment < (row["end"] or "never")]

    assert {(each["page_id"], each["page_title_historical"]) for each in records(ask, "at", moment)} == {
        (int(row["page_id"]), row["title"]) for row in then("page")
    }
    found = {
        (each["user_text_historical"], ",".join(sorted(each["user_groups_historical"])))
        for each in records(ask, "at", moment, "--users")
    }
    assert found == {(row["name"], row["groups"]) for row in then("user")}


def test_a_page_is_found_by_any_title_and_spelling_with_every_holder(ask):
    for row in [row for row in true_states("page") if row["namespace"] == "1" and row["end"]][:3]:
        holders = {
            int(each["page_id"])
            for each in true_states("page")
            if (each["namespace"], each["title"]) == ("1", row["title"])
        }
        for typed in (f"Diskussion:{row['title']}", f"talk:{row['title']}".replace("_", " ")):
            assert {each["page_id"] for each in records(ask, "page", typed)} == holders
    assert "move" in ask("page", "Hauptseite", "--wiki", "betawiki").out


def test_a_reused_name_shows_every_account_that_had_it(ask):
    holders = {int(row["user_id"]) for row in true_states("user") if row["name"] == "Emil"}
    assert len(holders) > 1
    assert {each["user_id"] for each in records(ask, "user", "Benutzer:emil")} == holders


def test_a_miss_suggests_and_bad_usage_explains(ask):
    miss = ask("page", "Hauptseit'e", "--wiki", "betawiki")
    assert (miss.status, "\n  Hauptseite" in miss.err) == (1, True)
    for arguments, cause in (
        (["page", "Heron"], "--wiki"),
        (["at", "noon"], "not a time"),
        (["export", "x", "--snapshot", "2020-01"], "not published"),
    ):
        outcome = ask(*arguments)
        assert (outcome.status, cause in outcome.err) == (2, True)


def test_a_title_stays_text_in_a_spreadsheet(ask):
    (row,) = csv.DictReader(ask("page", "=1+1", "--wiki", "oldwiki", "--format", "csv").out.splitlines())
    assert (row["page_title"], row["page_is_deleted"]) == ("'=1+1", "false")


def test_questions_need_no_java_and_no_lock(many_wikis):
    with many_wikis.home.lock():
        environment = {"MWHISTORY_HOME": str(many_wikis.home.root), "PATH": "", "JAVA_HOME": "/nowhere"}
        assert b"Account 1" in subprocess.check_output(
            [*MWHISTORY, "user", "Admin", "--wiki", "alphawiki"], env=environment
        )


def test_an_export_replaces_an_earlier_one_but_nothing_else(ask, tmp_path, many_wikis):
    for _ in range(2):
        assert ask("export", tmp_path).status == 0
    assert [(pq.read_table(tmp_path / "mediawiki_history").num_rows,)] == many_wikis.execute(
        "select count(*) from mediawiki_history"
    ).fetchall()
    (tmp_path / "mediawiki_history" / "notes.txt").write_text("mine")
    assert ask("export", tmp_path).status == 2
    assert (tmp_path / "mediawiki_history" / "notes.txt").exists()


def test_tsv_is_wikimedias_dump(ask, tmp_path, monkeypatch, many_wikis):
    monkeypatch.setattr(tsv, "YEARLY", {"alphawiki"})
    assert ask("export", tmp_path, "--format", "tsv").status == 0
    assert sorted(path.name for path in tmp_path.glob("2024-12/alphawiki/*")) == [
        f"2024-12.alphawiki.{year}.tsv.bz2" for year in range(2021, 2025)
    ]
    names = [
        name for name in many_wikis.columns(many_wikis.rows_of("mediawiki_history")) if name != "page_artificial_id"
    ]
    lines = (
        bz2.decompress((tmp_path / "2024-12/oldwiki/2024-12.oldwiki.all-time.tsv.bz2").read_bytes())
        .decode()
        .splitlines()
    )
    events = [dict(zip(names, line.split("\t"), strict=True)) for line in lines]
    assert (times := [each["event_timestamp"] for each in events]) == sorted(times)
    first = next(each for each in events if each["revision_id"] == "1")
    assert (len(first), first["event_comment"], first["event_user_is_anonymous"], first["user_id"]) == (
        78,
        r"tab\there\nand a \ too",
        "false",
        "",
    )
    assert "nocreate,noemail" in [each["user_blocks_historical"] for each in events]


def test_a_page_is_found_by_url_link_or_id_with_its_edits_and_reasons(ask):
    states = records(ask, "page", "--id", 1)
    edits = [
        row
        for row in csv.DictReader(unpacked("betawiki/true_revisions.csv.gz").decode().splitlines())
        if row["page_id"] == "1"
    ]
    assert states[0]["edit_count"] + states[0]["deleted_edit_count"] == len(edits)
    assert states[0]["last_edit_timestamp"][:10] == max(each["timestamp"] for each in edits)[:10]
    for typed in (
        "[[:Hauptseite#Oben|hier]]",
        "https://betawiki.example/wiki/Laterne_Falke_G%C3%A4rten#x",
        "https://betawiki.example/w/index.php?title=Hauptseite&action=history",
        "https://betawiki.example/w/index.php?curid=1",
    ):
        assert states[0] in records(ask, "page", typed)
    assert "Fluss Gletscher Marmor Laterne" in ask("page", "--id", 1, "--wiki", "betawiki").out
    assert records(ask, "user", "https://betawiki.example/wiki/Spezial:Beiträge/Admin") == records(
        ask, "user", "--id", 1
    )
    assert "0 edits and 2 deleted" in ask("user", "192.0.2.1", "--wiki", "oldwiki").out
    assert "Usage:" in ask("page", "-h").out


def test_a_performer_has_the_name_of_the_time(ask):
    names = [
        (each["caused_by_user_text_historical"], each["caused_by_user_text"]) for each in records(ask, "user", "Anke")
    ]
    assert ("Emil", "Anke") in names


def test_at_takes_any_time_and_filters(ask):
    assert records(ask, "at", "2023-06") == records(ask, "at", "20230601000000") != records(ask, "at", "now")
    assert {each["page_namespace_historical"] for each in records(ask, "at", "now", "--namespace", "talk")} == {1}
    assert all(
        "bot" in each["user_groups_historical"] for each in records(ask, "at", "now", "--group", "bot") or [None]
    )


def test_a_page_of_unknown_start_is_marked_and_is_not_older_than_its_wiki(ask):
    assert json.loads(ask("at", "1990", "--wiki", "betawiki_xml", "--format", "json").out) == []
    assert json.loads(ask("at", "2019", "--wiki", "latestwiki", "--format", "json").out) == []
    assert "(start unknown)" in ask("at", "2020", "--wiki", "latestwiki").out


def test_the_summary_of_many_wikis_has_totals_the_largest_and_the_doubtful(many_wikis, monkeypatch):
    monkeypatch.setattr(summaries, "WIKIS_LISTED", 4)
    lines = list(summaries.build_lines(many_wikis))
    assert [line.split(":")[0].strip() for line in lines[1:4]] == ["All 21 wikis", "The largest", "alphawiki"]
    assert any("oldwiki" in line for line in lines[9:])

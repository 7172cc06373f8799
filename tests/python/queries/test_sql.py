import csv
import io
import json
import re
import subprocess
from hashlib import sha256
from itertools import pairwise

import pandas
import pytest
from fixtures import MWHISTORY, ROOT, WIKIS

import mwhistory
from mwhistory.home.publications import DATASETS

EDITS = "select sum(edits) as edits from wikistats_edits where project = 'alphawiki' and period = 'month'"


def test_a_query_comes_as_text_as_a_file_or_on_standard_input(ask, tmp_path, monkeypatch):
    (tmp_path / "q.sql").write_text(f"-- Größe\r\n{EDITS};\r\n", "utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(EDITS.encode())))
    for given in ([EDITS], [tmp_path / "q.sql"], []):
        assert json.loads(ask("sql", *given, "--format", "json").out) == [{"edits": 2_397}]
    assert ask("sql", "select 1 a, '=1' a, date '2024-01-01' d", "--format", "csv").out.split() == [
        "a,a_1,d",
        "1,'=1,2024-01-01",
    ]
    for bad in ("selec 1", "from nothing", "", "missing.sql"):
        assert ask("sql", bad).status == 2


def test_no_statement_changes_the_home(ask, many_wikis):
    def files():
        return {path: path.stat().st_mtime_ns for path in many_wikis.home.root.rglob("*")}

    before, file = files(), next(many_wikis.home.root.glob("tables/*.candidate_history/*/*"))
    for statement in (
        f"copy (select * from mediawiki_history limit 1) to '{file}'",
        f"attach '{file}.db'",
        f"export database '{file.parent}'",
        "set enable_external_access = true",
        f"set temp_directory = '{file.parent}'",
        "delete from mediawiki_history",
    ):
        assert (statement, ask("sql", statement).status) == (statement, 2)
    assert files() == before


def test_connect_has_every_view_with_rows(many_wikis):
    db = mwhistory.connect(many_wikis.home.root, "2024-12")
    models = [path.stem for folder in ("models/wikistats", "analyses") for path in (ROOT / folder).glob("*.sql")]
    assert [name for name in DATASETS + models if db.sql(f"from {name} limit 1").df().empty] == []
    assert db.cursor().sql(EDITS).fetchall() == [(2_397,)]


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_one_wiki_is_exported_for_the_public_with_a_manifest(ask, tmp_path, kind):
    assert ask("export", tmp_path, "--wiki", "oldwiki", "--format", kind).status == 0
    assert ask("export", tmp_path, "--wiki", "alphawiki", "--format", kind, "--public").status == 0
    manifest, read = json.loads((tmp_path / "manifest.json").read_text()), getattr(pandas, f"read_{kind}")
    assert (manifest["snapshot"], list(manifest["datasets"])) == ("2024-12", DATASETS)
    for name, dataset in manifest["datasets"].items():
        rows = read(tmp_path / dataset["files"][0], **{"low_memory": False} if kind == "csv" else {})
        assert list(rows.columns) == [each["name"] for each in dataset["columns"] if each["description"]]
        assert set(rows.iloc[:, 0]) == (set() if name in DATASETS[8:11] else {"alphawiki"})
        if name == "mediawiki_history":
            assert rows.groupby("revision_is_deleted_by_page_deletion").event_comment.count().to_dict()[True] == 0


def test_an_exported_title_stays_text_in_a_spreadsheet(ask, tmp_path):
    ask("export", tmp_path, "--wiki", "oldwiki", "--format", "csv")
    assert "'=1+1" in [each["page_title"] for each in csv.DictReader((tmp_path / "mediawiki_page_history.csv").open())]


def test_the_recipes_in_the_docs_read_every_row(ask, tmp_path, monkeypatch, many_wikis):
    monkeypatch.chdir(tmp_path)
    for kind in ("parquet", "tsv"):
        ask("export", "out", "--wiki", "alphawiki", "--format", kind)
    names = {}
    for recipe in re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/exploring.md").read_text()):
        exec(recipe, names)
    assert len(names["events"]) == len(names["from_tsv"]) > 3_068
    assert [str(names[each].revision_id.dtype) for each in ("events", "from_tsv")] == ["Int64", "Int64"]
    assert set(names["events"].page_title.dropna()) == set(names["from_tsv"].page_title.dropna())


@pytest.mark.parametrize(
    "command", [["sql", "from mediawiki_history", "--format", "csv"], ["at", "2024-06", "--wiki", "alphawiki"]]
)
def test_a_closed_pipe_is_no_error(ask, command):
    with subprocess.Popen([*MWHISTORY, *command], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_readers_keep_to_the_memory_that_is_given(ask, monkeypatch):
    monkeypatch.setenv("MWHISTORY_MEMORY", "1000m")
    assert "700.0 MiB" in ask("sql", "select current_setting('memory_limit')").out
    outcome = ask("sql", "select len(list(repeat('x', 1000) || range)) from range(3000000)")
    assert (outcome.status, "Raise MWHISTORY_MEMORY" in outcome.err) == (1, True)


def test_a_table_too_long_for_the_memory_is_still_aligned(ask, monkeypatch):
    monkeypatch.setattr("mwhistory.queries.formats.TABLE_BYTES_IN_MEMORY", 100)
    lines = ask("sql", "select range as n, 'é' as text from range(10001)").out.splitlines()
    assert (len(lines), lines[1], lines[-1]) == (10_002, "0      é", "10000  é")


def test_the_narrow_views_and_the_analyses_of_sessions_and_reverts(many_wikis):
    db, own = mwhistory.connect(many_wikis.home.root), "where wiki_db = 'alphawiki'"
    assert db.sql(f"select count(distinct date_trunc('year', saved_at)) from edits {own}").fetchall() == [(4,)]
    assert db.sql(f"select count(*) from pages {own} and not is_deleted").fetchall() == [(497,)]
    saved = db.sql(f"""
        select event_user_text, epoch(event_timestamp::timestamp), revision_id, revision_text_bytes,
            revision_first_identity_reverting_revision_id
        from mediawiki_history {own} and event_entity = 'revision' order by all
    """).fetchall()
    named, by_id = [each for each in saved if each[0]], {each[2]: each for each in saved}
    pauses = sum(one[0] != other[0] or other[1] - one[1] > 3_600 for one, other in pairwise(named))
    assert db.sql(f"select count(*), sum(edits) from edit_sessions {own}").fetchall() == [(pauses + 1, len(named))]
    pairs = [(each, by_id[each[4]]) for each in saved if each[4]]
    undone = sum(by[0] != edit[0] and by[1] - edit[1] <= 48 * 3_600 and by[3] != 0 for edit, by in pairs)
    assert db.sql(f"select sum(reverted_edits) from reverts_in_window {own}").fetchall() == [(undone,)]
    assert 0 < undone < len(pairs)


def test_a_manifest_says_how_to_make_its_rows_again(ask, tmp_path):
    assert ask("export", tmp_path, "--wiki", "alphawiki", "--format", "csv").status == 0
    manifest, dump = (
        json.loads((tmp_path / "manifest.json").read_text()),
        (WIKIS / "alphawiki/modern.sql.gz").read_bytes(),
    )
    assert manifest["inputs"]["alphawiki"][0] == {
        "name": "modern.sql.gz",
        "size": len(dump),
        "sha256": sha256(dump).hexdigest(),
    }
    assert (manifest["version"], manifest["vars"]["literal_reverts"]) == (mwhistory.__version__, False)
    assert all("formula" in each for each in (manifest["notes"][0], ask("export", "--help").out))


def test_a_group_is_found_in_any_case_and_a_wrong_one_lists_the_others(ask):
    at = ["at", "2023", "--wiki", "alphawiki", "--group"]
    assert ask(*at, "Sysop").out == ask(*at, "sysop").out
    assert re.search("has no group 'admin'. It has: .*bot, .*sysop", ask(*at, "admin").err)

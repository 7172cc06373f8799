"""The views `edits`, `log` and `newcomers`, against counts in Python, and taking them away."""

import csv
from collections import defaultdict
from datetime import timedelta
from itertools import pairwise, takewhile

import pyarrow as pa
import pyarrow.parquet as pq
from fixtures import stored

from mwhistory.queries.project_sql import macro


def test_an_imported_author_is_a_person_and_a_hidden_one_is_of_no_kind(many_wikis):
    kinds = dict(many_wikis.execute("select distinct user_text, kind from edits where wiki_db = 'oldwiki'").fetchall())
    assert (kinds["fr>Odile"], kinds["192.0.2.1"], kinds["Tidy, Bot"]) == ("imported", "addresses", "bots")
    assert many_wikis.execute(
        "select distinct kind from edits where user_text is null and wiki_db = 'betawiki'"
    ).fetchall() == [(None,)]
    assert many_wikis.records("from newcomers where user_text = 'fr>Odile'")


def test_a_revert_is_told_by_its_tag_or_else_by_its_hash(many_wikis):
    rows = "values (['mw-undo'], false), (['x', 'mw-rollback'], true), (['mw-manual-revert'], true), "
    rows += "(null, true), (null, false)"
    found = many_wikis.execute(f"""
        select {macro("revert_method")}, {macro("is_revert")}
        from (select *, true as has_hashes from ({rows}) as given(revision_tags, revision_is_identity_revert))
    """).fetchall()
    assert found == [("undo", True), ("rollback", True), ("manual", True), ("identity", True), (None, False)]
    assert len(many_wikis.records("select distinct revert_method from edits where wiki_db = 'betawiki'")) >= 3


def test_the_log_has_every_entry_that_is_not_hidden(many_wikis):
    entries = stored(many_wikis.home, "betawiki")["logging"]
    shown = {
        (each["log_id"], each["log_type"])
        for each in entries
        if not each["log_deleted"] & 1 and each["log_type"] != "suppress"
    }
    assert set(many_wikis.execute("select log_id, log_type from log where wiki_db = 'betawiki'").fetchall()) == shown
    assert many_wikis.records("from log where wiki_db = 'betawiki' and log_action = 'revision' and kind = 'people'")


def test_newcomers_are_as_their_edits_tell(many_wikis):
    edits, end = defaultdict(list), many_wikis.data_end("betawiki")
    for each in many_wikis.records(
        "from edits where wiki_db = 'betawiki' and kind = 'people' order by saved_at, revision_id"
    ):
        edits[each["user_id"]].append(each)
    right = {}
    for user, (first, *rest) in edits.items():
        pairs = takewhile(
            lambda pair: pair[1]["saved_at"] - pair[0]["saved_at"] <= timedelta(hours=1), pairwise([first, *rest])
        )
        session, days = (
            [first, *(each for _, each in pairs)],
            [(each["saved_at"] - first["saved_at"]) / timedelta(days=1) for each in rest],
        )
        again = any(60 <= each <= 180 for each in days) or (
            False if first["saved_at"] + timedelta(days=180) <= end else None
        )
        flags = [any(each[name] for each in session) for name in ("is_reverted", "is_deleted")]
        right[user] = (first["saved_at"], len(session), *flags, again)
    found = many_wikis.execute("""
        select user_id, (first_edit_at, first_session_edits, was_reverted, was_deleted, edited_again) from newcomers
        where wiki_db = 'betawiki' and kind = 'people'
    """).fetchall()
    assert (dict(found), {each[-1] for each in right.values()}) == (right, {True, False, None})
    thin = "select distinct first_edit_at, edited_again, was_deleted from newcomers where wiki_db = 'latestwiki'"
    assert many_wikis.execute(thin).fetchall() == [(None, None, None)]
    assert len(many_wikis.records("select distinct was_messaged from newcomers where was_messaged is not null")) == 2


def test_a_querys_rows_go_to_a_file_with_their_types_and_replace_nobodys_work(ask, tmp_path):
    query = "select min(saved_at) as first, sum(bytes) as size, '=1' as text from edits"
    assert [
        ask("sql", query, "--output", tmp_path / name).status for name in ("a.parquet", "a.csv", "a.csv", "a.xls")
    ] == [0, 0, 0, 2]
    assert pq.read_schema(tmp_path / "a.parquet").types == [pa.timestamp("us"), pa.int64(), pa.string()]
    assert next(csv.DictReader((tmp_path / "a.csv").open()))["text"] == "'=1"
    assert ask("sql", "select 1 as other", "--output", tmp_path / "a.csv").status == 2


def test_the_stages_are_not_listed_and_can_be_asked(ask):
    listed = ask("sql", "show tables").out.split()
    assert (
        {"newcomers", "log"} <= {*listed},
        [each for each in listed if each.startswith(("int_", "candidate_"))],
    ) == (True, [])
    assert (
        ask("sql", "select count(*) > 0 from int_revisions, (from candidate_coverage limit 1)").out.split()[-1]
        == "true"
    )

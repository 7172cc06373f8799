"""Two wikis over three months, of which the last is bad."""

import json
import re
import shutil

import pytest
from fixtures import unpacked
from projects import all_rows, built, copy_project, latest, plain_dbt, query, statuses

from benchmarks.accuracy import TRUTHS, load_test_wiki
from mwhistory.home.folder import Home
from mwhistory.load.loader import Request, load
from mwhistory.system.errors import Failure

REASON = "purged on request: O'Neill's {{ pages }} \\ ü"


@pytest.fixture(scope="module")
def two_months(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("gate"))
    for snapshot, form in (("2024-11", "november"), ("2024-12", "modern")):
        for wiki in TRUTHS:
            load_test_wiki(home, wiki, form, wiki, snapshot)
        built(home, snapshot)
    return home


@pytest.fixture(scope="module")
def december(two_months):
    return all_rows(latest(two_months))


@pytest.fixture
def january(home, two_months, tmp_path_factory):
    """Half of alphawiki's revisions are gone, one is there twice, and some again under new ids. betawiki is gone."""
    shutil.copytree(two_months.root, home.root)
    head, rows, tail = re.split(
        rb"(?s)(?<=INSERT INTO `revision` VALUES\n)(.*?);\n", unpacked("alphawiki/modern.sql.gz"), maxsplit=1
    )
    kept = rows.split(b",\n")[::2]
    copies = [b"(9000" + row[1:] for row in kept[::5]]
    (dump := tmp_path_factory.mktemp("january") / "dump.sql").write_bytes(
        head + b",\n".join(kept + kept[:1] + copies) + b";\n" + tail
    )
    load(home, Request([str(dump)], "alphawiki", "2025-01"))


def test_a_sound_month_passes_with_no_error_in_either_wiki(two_months):
    published = latest(two_months)
    assert published.publication.reference == "2024-11"
    for verdicts in ("history_verdicts", "reduced_verdicts"):
        ((checked, errors),) = published.execute(
            f"select count(*), count_if(is_error) from {verdicts} where check_name = 'growth'"
        ).fetchall()
        assert (checked > 100, errors) == (True, 0)


def test_a_bad_month_is_refused_by_name(home, december, january, mwhistory):
    outcome = mwhistory("build")
    assert outcome.status == 1
    for fault in (
        "lost_revisions 1,198 of 3,068",
        "doubled_revisions",
        "revisions_duplicated 1",
        "betawiki, mediawiki_history: wiki_vanished",
        "count_denorm_event",
    ):
        assert fault in outcome.err
    assert [each["status"] for each in json.loads(mwhistory("status", "--format", "json").out)] == [
        "published",
        "published",
        "refused",
    ]
    assert all_rows(latest(home)) == december


def test_plain_dbt_run_cannot_get_around_the_gate(home, december, january, tmp_path):
    with plain_dbt(home, copy_project(tmp_path / "project")) as dbt:
        result = dbt("run")
        found = statuses(result)
        assert not result.success
        assert (
            found["history_verdicts"],
            found["candidate_reduced"],
            found["mediawiki_history"],
            found["wikistats_edits"],
        ) == ("error", *["skipped"] * 3)
        assert not dbt("test", "--select", "history_verdicts").success
        assert not dbt(
            "run", "--select", "snapshot_verdicts", "--vars", "{accept: although nothing after the check was built}"
        ).success
        assert query("select distinct snapshot from mwhistory.mediawiki_history order by 1") == [
            ("2024-11",),
            ("2024-12",),
        ]
    assert all_rows(latest(home)) == december


def test_accept_publishes_it_and_records_why(home, january, mwhistory):
    assert mwhistory("build", "--accept", REASON).status == 0
    assert REASON in mwhistory("status").out
    assert latest(home).execute(
        "select distinct snapshot, accepted_reason from history_verdicts where refuses"
    ).fetchall() == [("2025-01", REASON)]


def test_a_later_pass_leaves_no_stale_failure_and_the_same_input_gives_the_same_rows(home, december, january, tmp_path):
    with pytest.raises(Failure, match="is refused"):
        built(home)
    for wiki in TRUTHS:
        load_test_wiki(home, wiki, "modern", wiki, "2024-12-31")
    assert all_rows(built(home, "2024-12-31")) == december
    with plain_dbt(home, copy_project(tmp_path / "project")) as dbt:
        shown = dbt("show", "--inline", "select distinct snapshot, is_error from {{ ref('snapshot_verdicts') }}")
    assert [tuple(row) for row in shown.result[0].agate_table] == [("2024-12-31", False)]

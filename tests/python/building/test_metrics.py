"""The Wikistats models and the analyses, against counts over the truth that share no code with them."""

import csv
import re
from collections import Counter, defaultdict
from datetime import datetime
from statistics import median

import pytest
from fixtures import ROOT, unpacked
from projects import copy_project, plain_dbt, query


def truth(name):
    return list(csv.DictReader(unpacked(f"alphawiki/true_{name}.csv.gz").decode().splitlines()))


REVISIONS, PAGES, USERS = truth("revisions"), truth("page_states"), truth("user_states")
LIVE = [row for row in REVISIONS if row["is_archived"] == "false"]
TODAY = {row["user_id"]: row for row in USERS}
DUMP = unpacked("alphawiki/modern.sql.gz").decode()
REDIRECTS = set(re.findall(r"^\((\d+),\d+,'(?:[^'\\]|\\.)*',1,[01],0\.", DUMP, re.M))


def author(row):
    return None if int(row["hidden"]) & 4 else TODAY[row["user_id"]]["name"] if row["user_id"] else row["user_name"]


def is_bot(user_id):
    return "bot" in TODAY[user_id]["groups"].split(",") or re.search("bot([^a-z]|$)", TODAY[user_id]["name"].lower())


def month(row):
    return row["timestamp"][:7]


@pytest.fixture(scope="module")
def project(many_wikis, tmp_path_factory):
    with plain_dbt(many_wikis.home, folder := copy_project(tmp_path_factory.mktemp("project"))) as dbt:
        assert dbt("compile", "--select", "resource_type:analysis", "--vars", "{day: 2023-06-01}").success
        yield folder


@pytest.fixture
def monthly(project):
    def run(model, value, condition="period = 'month'"):
        sql = (
            f"select left(cast(period_start as string), 7), {value} from mwhistory.wikistats_{model} "
            f"where project = 'alphawiki' and {condition} group by 1"
        )
        return dict(query(sql))

    return run


@pytest.fixture
def analysis(project):
    def run(name):
        return [
            row
            for row in query((project / f"target/compiled/mwhistory/analyses/{name}.sql").read_text())
            if row.wiki_db == "alphawiki"
        ]

    return run


def test_edits_and_bytes(monthly):
    assert monthly("edits", "sum(edits)", "period = 'day'") == Counter(map(month, LIVE))
    for column, measure in (("net_bytes", int), ("absolute_bytes", lambda diff: abs(int(diff)))):
        sums = Counter()
        for row in LIVE:
            sums[month(row)] += measure(row["bytes_diff"])
        assert monthly("edits", f"sum({column})") == sums


def test_editors_and_edited_pages(monthly):
    everything = "period = 'month' and user_type = 'all' and page_type = 'all'"
    edits = Counter((month(row), author(row)) for row in LIVE)
    assert monthly("editors", "sum(editors)", everything) == Counter(when for when, _ in edits)
    assert monthly("editors", "sum(editors)", f"{everything} and activity_band = '5-24'") == Counter(
        when for (when, _), count in edits.items() if 5 <= count < 25
    )
    pages = {(month(row), row["page_id"]) for row in LIVE if row["page_id"] not in REDIRECTS}
    assert monthly("edited_pages", "sum(edited_pages)", everything) == Counter(when for when, _ in pages)


def test_active_editors(monthly):
    edits = Counter(
        (month(row), author(row)) for row in LIVE if not author(row) or (row["user_id"] and not is_bot(row["user_id"]))
    )
    assert monthly("active_editors", "sum(active_editors)", "page_type = 'all'") == Counter(
        when for (when, _), count in edits.items() if count >= 5
    )


def test_new_pages_and_new_users(monthly):
    live_pages = {row["page_id"] for row in LIVE} - REDIRECTS
    assert monthly("new_pages", "sum(new_pages)") == Counter(
        min(month(row) for row in REVISIONS if row["page_id"] == page) for page in live_pages
    )
    assert max(monthly("new_pages", "max(pages_to_date)").values()) == len(live_pages)
    created = re.findall(r"'newusers','create','(\d{4})(\d\d)", DUMP)
    assert monthly("new_registered_users", "sum(new_registered_users)") == Counter(map("-".join, created))


def test_top_editors_and_pages(monthly):
    first = "period = 'month' and measure = 'edits' and rank = 1"
    for model, subject in (("top_editors", author), ("top_pages", lambda row: row["page_id"])):
        edits = Counter((month(row), subject(row)) for row in LIVE if subject(row))
        assert monthly(model, "max(value)", first) == {
            when: count for (when, _), count in reversed(edits.most_common())
        }
    assert set(monthly("top_editors", "count_if(user_text like '192.0.2.%')").values()) == {0}


def test_every_analysis_is_tested():
    tests = "".join(path.read_text() for path in ROOT.glob("tests/python/**/test_*.py"))
    assert [
        path.stem for path in ROOT.glob("analyses/*.sql") if not re.search(rf'(from |analysis\("){path.stem}', tests)
    ] == []


def test_the_analyses_that_are_checked_elsewhere_run_on_each_engine(project):
    for name in ("edit_sessions", "reverts_in_window", "protection_effects"):
        assert query((project / f"target/compiled/mwhistory/analyses/{name}.sql").read_text())


def test_wiki_on_a_day(analysis):
    then = {
        (int(row["page_id"]), row["title"]) for row in PAGES if row["start"] <= "2023-06-01" < (row["end"] or "never")
    }
    assert {(row.page_id, row.page_title_historical) for row in analysis("wiki_on_a_day")} == then


def test_editor_retention(analysis):
    months = defaultdict(set)
    for row in REVISIONS:
        if row["user_id"] and author(row) not in (None, "MediaWiki default") and not is_bot(row["user_id"]):
            months[row["user_id"]].add(int(row["timestamp"][:4]) * 12 + int(row["timestamp"][5:7]))
    found = Counter()
    for row in analysis("editor_retention"):
        found[row.months_later] += row.editors
    assert found == Counter(each - min(active) for active in months.values() for each in active)


def test_revert_rates(analysis):
    (found,) = (row for row in analysis("revert_rates") if row.edit_year == "2024" and row.has_account)
    edits = [row for row in REVISIONS if row["timestamp"] >= "2024" and row["user_id"] and author(row)]
    times = {row["rev_id"]: datetime.fromisoformat(row["timestamp"]) for row in REVISIONS}
    delays = [
        (times[row["first_reverting_rev_id"]] - times[row["rev_id"]]).total_seconds()
        for row in edits
        if row["is_reverted"] == "true"
    ]
    # Hidden hashes cannot match, so a few reverts are not seen.
    assert (found.edits, found.reverted_edits, found.median_seconds_to_revert) == (
        len(edits),
        pytest.approx(len(delays), rel=0.05),
        pytest.approx(median(delays), rel=0.3),
    )


def test_most_moved_pages(analysis):
    moves = Counter(
        row["page_id_when_saved"]
        for row in REVISIONS
        if row["action"].startswith("move") and row["is_null_revision"] == "true"
    )
    found = analysis("most_moved_pages")[0]
    assert found.moves == moves[str(found.page_id)] == max(moves.values())


def test_administrators_over_time(analysis):
    for row in (found := analysis("administrators_over_time")):
        moment = f"{row.changed_in}-32"
        assert row.administrators == sum(
            "sysop" in each["groups"].split(",") and each["start"] < moment < (each["end"] or "never") for each in USERS
        )
    assert len(found) > 5

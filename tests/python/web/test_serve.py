"""The routes' figures against the truth files and the Wikistats models."""

import csv
import html
import os
import re
import shutil
import threading
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime

import pytest
from fixtures import unpacked

import mwhistory
from mwhistory.home.folder import Home
from mwhistory.queries.titles import in_url
from mwhistory.system.errors import Failure
from mwhistory.system.reporting import Reporter
from mwhistory.web.app import create_app
from mwhistory.web.axes import Axis
from mwhistory.web.index import Index
from mwhistory.web.latest import Latest


def truth(name):
    return list(csv.DictReader(unpacked(f"betawiki/true_{name}.csv.gz").decode().splitlines()))


def client_of(latest):
    latest.start(Reporter())
    return create_app(latest, "127.0.0.1").test_client()


@pytest.fixture(scope="module")
def client(many_wikis):
    with Latest(many_wikis.home, is_public=False) as latest:
        yield client_of(latest)


def table(client, path, name=None, **arguments):
    response = client.get(path, query_string=arguments | {"format": "csv", "table": name})
    assert (response.status_code, response.mimetype) == (200, "text/csv")
    return list(csv.DictReader(response.text.splitlines()))


@pytest.mark.parametrize("period", ["day", "month"])
def test_the_figures_are_those_of_the_wikistats_models(client, many_wikis, period):
    db, rows = mwhistory.connect(many_wikis.home.root), table(client, "/betawiki", period=period)
    models = {
        "edits": "sum(edits) from wikistats_edits where",
        "net_bytes": "sum(net_bytes) from wikistats_edits where",
        "new_pages": "sum(new_pages) from wikistats_new_pages where",
        "new_accounts": "sum(new_registered_users) from wikistats_new_registered_users where",
    }
    for figure, sql in models.items():
        found = db.sql(f"select period_start, {sql} project = 'betawiki' and period = '{period}' group by 1").fetchall()
        expected = {str(start)[: len(rows[0][period])]: value for start, value in found if value}
        assert expected
        assert {row[period]: int(row[figure]) for row in rows if row[figure] != "0"} == expected


@pytest.mark.parametrize("split", ["all", "who", "namespace"])
def test_edits_reverts_and_top_pages_are_the_true_ones(client, split):
    live = [each for each in truth("revisions") if each["is_archived"] == "false" and each["timestamp"][:4] == "2023"]
    chosen = {"from": "2023", "to": "2023", "period": "year", "split": split}
    rows = table(client, "/betawiki", **chosen)
    assert (sum(int(each["edits"]) for each in rows), len(rows) > 2) == (len(live), split != "all")
    tagged = {each["revision_id"] for each in table(client, "/betawiki/edits", tag="mw-undo")}
    reverts = sum(
        (each["is_revert"], each["is_null_revision"]) == ("true", "false") or each["rev_id"] in tagged for each in live
    )
    assert sum(int(each["reverts"]) for each in rows) == pytest.approx(reverts, abs=2)  # Hidden texts have no hash.
    most = [count for _, count in Counter(each["page_id"] for each in live).most_common(10)]
    assert [int(each["edits"]) for each in table(client, "/betawiki", "top_pages", **chosen)] == most


def test_a_moment_its_changes_and_its_administrators_are_the_true_ones(client):
    def then(name, time):
        return [row for row in truth(f"{name}_states") if row["start"] <= time < (row["end"] or "never")]

    earlier, later = (
        {each["page_id"]: (each["namespace"], each["title"]) for each in then("page", time)}
        for time in ("2022-06-01", "2023-06-01")
    )
    assert {each["page_id"] for each in table(client, "/betawiki/at/2023-06")} == later.keys()
    changed = {key for key in earlier | later if earlier.get(key) != later.get(key)}
    assert {each["id"] for each in table(client, "/betawiki/at/2023-06", since="2022-06")} == changed
    admins = {each["name"] for each in then("user", "2023-06-01") if "sysop" in each["groups"]}
    assert {each["user_text_historical"] for each in table(client, "/betawiki/at/2023-06", group="sysop")} == admins
    assert {"month": "2023-05", "administrators": str(len(admins))} in table(client, "/betawiki", "administrators")
    assert f"Page 2 of {len(later) // 100 + 1}" in client.get("/betawiki/at/2023-06?page=2").text


def test_every_title_and_name_is_found_and_every_link_leads_somewhere(client):
    names = [each["title"].replace("_", " ") for each in truth("page_states") if each["namespace"] == "0"]
    for name in names[::40] + [each["name"] for each in truth("user_states")][::40]:
        assert name in [
            each["name"].removeprefix("'")
            for each in table(client, "/betawiki/search", q=name.swapcase() if name.isascii() else name)
        ]
    assert "Hauptseite" in [each["name"] for each in table(client, "/search", q="uptsei")]
    pages = ["/betawiki", "/betawiki/at/2024", "/betawiki/page/Hauptseite", "/betawiki/user/Emil", "/check"]
    pages += ["/betawiki/people?from=2024-12-30", "/betawiki/edits?from=2024-12-30", "/betawiki/events?from=2024-12"]
    for page in pages:
        links = re.findall(r'href="([/?][^"#]*)', client.get(page).text)
        for link in {re.sub(r"\d", "", each): each for each in links}.values():
            address = page.partition("?")[0] * link.startswith("?") + html.unescape(link)
            assert (address, client.get(address).status_code) == (
                address,
                422 if re.search("=(authors|words)", link) else 200,
            )
    assert 'href="https://betawiki.example/wiki/Hauptseite"' in client.get(pages[2]).text


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/nowiki", 404), ("/betawiki/page/Hauptseit", 404), ("/betawiki/user/'", 404), ("/betawiki/at/noon", 400),
        ("/betawiki?period=fortnight", 400), ("/betawiki?from=2030", 400), ("/betawiki/at/2023?page=-1", 400),
        ("/betawiki/at/0001?since=9999&q=%27", 200), ("/betawiki/at/2023?group=%27", 400),
        ("/betawiki?format=xml", 400), ("/betawiki/edits?editor=Nobody+at+all", 404), ("/betawiki/edits?tag=%27", 200),
        ("/betawiki/people?sort=1", 400), ("/betawiki/people?from=0001&to=9999&only=left", 200),
        ("/betawiki?from=0001&to=9999", 200),
        ("/search?q=%00", 400), ("/search?q=:", 200), ("/check?wiki=x", 400), ("/?format=csv&table=x", 404),
    ],
)  # fmt: skip
def test_an_odd_address_gets_an_answer(client, path, status):
    assert client.get(path).status_code == status


def test_other_hosts_and_methods_are_refused(client):
    assert [client.get("/", headers={"Host": each}).status_code for each in ("evil.example", "localhost:1")] == [
        403,
        200,
    ]
    assert client.post("/").status_code == 405


def test_the_public_gets_no_deleted_summary_no_source_and_nobodys_top_pages(client, many_wikis):
    with Latest(many_wikis.home, is_public=True) as latest:
        clients = client, client_of(latest)
        is_deleted = "namespace = 0 and revision_is_deleted_by_page_deletion and event_comment <> ''"
        ((title,),) = many_wikis.execute(
            f"select min(page_title) from mediawiki_history where wiki_db = 'betawiki' and page_{is_deleted}"
        ).fetchall()
        edits = [table(each, f"/betawiki/page/{in_url(title)}", "edits") for each in clients]
        deleted = [[each["summary"] for each in rows if each["is_deleted"] == "true"] for rows in edits]
        assert (any(deleted[0]), any(deleted[1])) == (True, False)
        assert ["Top pages" in each.get("/betawiki/user/Emil").text for each in clients] == [True, False]
        assert ["modern.sql.gz" in each.get("/check").text for each in clients] == [True, False]


def test_a_new_snapshot_is_picked_up_and_a_large_index_is_kept(sample, many_wikis, tmp_path, monkeypatch):
    monkeypatch.setattr("mwhistory.web.index.REVISIONS_WORTH_KEEPING", 0)
    home = Home(tmp_path / "home")
    shutil.copytree(sample.home.root, home.sample.root)
    with Latest(home, is_public=False) as latest:
        client = client_of(latest)
        assert "This is the sample" in client.get("/").text
        shutil.copytree(many_wikis.home.root, home.root, dirs_exist_ok=True)
        assert "alphawiki" in client.get("/").text
        shutil.rmtree(home.root / "index")
        assert client.get("/alphawiki").status_code == 200


@pytest.mark.parametrize("error", [OSError("No space left on device"), Failure("no room")])
def test_a_failed_index_is_tried_again_and_pages_say_that_they_are_behind(sample, tmp_path, monkeypatch, error):
    def fail(index, reporter):
        has_begun.set()
        may_fail.wait(60)
        raise error

    has_begun, may_fail = threading.Event(), threading.Event()
    home = Home(shutil.copytree(sample.home.root, tmp_path / "home"))
    monkeypatch.setattr("mwhistory.web.latest.FIRST_WAIT_SECONDS", 0)
    with Latest(home, is_public=True) as latest, ThreadPoolExecutor() as threads:
        client = client_of(latest)
        assert "is behind" not in client.get("/").text
        os.utime(home.record("published", "2024-12"), (0, 0))
        with monkeypatch.context() as patch:
            patch.setattr(Index, "prepare", fail)
            first = threads.submit(latest.index)
            has_begun.wait(60)
            assert ("is behind" in client.get("/").text, first.done()) == (True, False)
            may_fail.set()
            assert first.result().is_behind
        assert "is behind" not in client.get("/").text


@pytest.mark.parametrize("chosen", ["from=2024-11-24&to=2024-12-20", "from=2023-03-08&to=2023-04-04&period=week"])
def test_a_range_means_what_was_typed(client, chosen):
    first, last = re.findall(r"\d{4}-\d\d-\d\d", chosen)
    live = [each for each in truth("revisions") if each["is_archived"] == "false"]
    for split in ("all", "who", "content", "activity"):
        rows = client.get(f"/betawiki?{chosen}&split={split}&format=json").json
        assert sum(each["edits"] for each in rows) == sum(first <= each["timestamp"][:10] <= last for each in live)
    assert (rows[0]["is_whole"], rows[-1]["is_whole"]) == (False, False)


def test_an_unfinished_period_is_not_compared(client):
    axis = Axis("month", date(2024, 9, 1), date(2024, 12, 1), datetime(2024, 12, 1, 3))
    assert [axis.flaw_of(each) for each in axis.starts] == ["", "", "", "unfinished"]
    text = client.get("/betawiki?from=2024-09&to=2024-12-02").text
    assert ("in 2024-11<br>" in text, ">2024-10</span>" in text, "in 2024-12" in text) == (True, True, False)


def test_what_the_source_cannot_tell_is_no_zero(client):
    text = client.get("/betawiki_export").text
    assert ("With all that was deleted" in text, text.count("Not in this source.")) == (False, 6)
    (row,) = client.get("/betawiki_export?from=2023&to=2023&period=year&format=json").json
    assert (row["new_accounts"], row["blocks"], row["deletions"], row["edits"] > 0) == (None, None, None, True)
    assert "Not in this source" not in client.get("/betawiki").text


def test_retention_has_every_month_that_has_passed_and_only_people(client, many_wikis):
    db = mwhistory.connect(many_wikis.home.root)
    months = defaultdict(set)
    for name, day in db.sql("""
        select user_id::text, saved_at from edits where wiki_db = 'epsilonwiki' and user_id > 2
            and user_id in (from accounts select user_id where wiki_db = 'epsilonwiki' and not (is_temporary or is_bot))
            and kind <> 'system'
        union all select coalesce(user_id::text, user_text), saved_at from edits
        where wiki_db = 'epsilonwiki' and (user_id = 1 or user_text like '%>%' and user_text not ilike '% bot')
    """).fetchall():
        months[name].add(day.year * 12 + day.month)
    right = defaultdict(lambda: [0, 0])
    for active in months.values():
        for month in range(min(active), 2024 * 12 + 13):
            right[min(active), month - min(active)][0] += month in active
            right[min(active), month - min(active)][1] += 1
    found = db.sql("from editor_retention where wiki_db = 'epsilonwiki'").fetchall()
    assert {(day.year * 12 + day.month, later): share for _, day, later, _, share in found} == {
        key: back / size for key, (back, size) in right.items()
    }
    newcomers = sum(int(each["newcomers"]) for each in table(client, "/epsilonwiki", "retention"))
    assert newcomers == len(months)


def test_people_and_their_filters(client):
    def people(**arguments):
        return {
            each["user_text"]: each
            for each in client.get("/betawiki/people", query_string=arguments | {"format": "json"}).json
        }

    shown = [each for each in truth("revisions") if each["user_id"] and not int(each["hidden"]) & 4]
    of_2023 = Counter(
        int(each["user_id"]) for each in shown if each["timestamp"][:4] == "2023" and each["is_archived"] == "false"
    )
    year = {"from": "2023", "to": "2023"}
    assert {
        each["user_id"]: each["edits"] for each in people(**year).values() if each["user_id"] and each["edits"]
    } == of_2023
    everyone = people()
    assert (everyone["MediaWiki default"]["kind"], everyone["Admin"]["administrative_actions"] > 0) == ("system", True)
    humans = [each for each in everyone.values() if each["kind"] == "people"]
    left = {each["user_text"] for each in humans if each["last_activity"][:4] == "2023"}
    assert people(only="left", **year).keys() == left != set()
    first_edits = {
        int(each["user_id"]): each["timestamp"]
        for each in sorted(shown, key=lambda each: each["timestamp"], reverse=True)
    }
    came = {each["user_text"] for each in humans if first_edits.get(each["user_id"], "")[:4] == "2023"}
    assert people(only="newcomers", **year).keys() == came != set()
    idle = people(only="inactive_admins", **{"from": "2024-12-30"})
    assert idle.keys() == people(group="Sysop").keys() - people(**{"from": "2024-12-30"}).keys() != set()
    assert list(people(sort="user_text")) == sorted(everyone)


def test_edits_and_their_filters(client):
    def ids(**arguments):
        return {each["revision_id"] for each in table(client, "/betawiki/edits", **arguments)}

    edits = truth("revisions")
    assert ids(deleted=1, to="2021") == {
        each["rev_id"] for each in edits if each["is_archived"] == "true" and each["timestamp"] < "2022"
    }
    assert (
        ids(editor="emil") == {each["revision_id"] for each in table(client, "/betawiki/user/Emil", "edits")} != set()
    )
    assert set() < ids(tag="mw-rollback", namespace="main", reverting=1) < ids(reverting=1)
    assert ids(title="Hauptseite") == {
        each["revision_id"] for each in table(client, "/betawiki/page/Hauptseite", "edits")
    }
    between = sum("2022-06" < each["timestamp"] < "2023-06" for each in edits)
    assert f">{between:,} edits</a>" in client.get("/betawiki/at/2023-06?since=2022-06").text


def test_an_empty_table_has_its_header(client):
    for address in ("betawiki/edits?to=2000", "betawiki/people?to=2000", "betawiki/at/2000?", "search?q=qqqq"):
        assert [client.get(f"/{address}&format={kind}").text.count(",") > 1 for kind in ("csv", "json")] == [
            True,
            False,
        ]


def test_accents_are_not_needed(client):
    assert "Zoë Ångström" in [each["name"] for each in table(client, "/alphawiki/search", q="zoe angs")]
    assert "Zoë Ångström" in client.get("/alphawiki/user/zoe_Angstrom").text


def test_lost_groups_are_not_called_the_same(client):
    states = client.get("/betawiki/at/2022-06?group=sysop&format=json").json
    changed = sum(each["user_groups"] != each["user_groups_historical"] for each in states)
    assert 0 < changed <= len(states) - client.get("/betawiki/at/2022-06?group=sysop").text.count(">the same<")


def test_under_a_base_path_every_link_has_it(sample):
    with Latest(sample.home, False, "/history") as latest:
        latest.start(Reporter())
        client = create_app(latest, "127.0.0.1", "wiki.example").test_client()
        for path in ("/history", "/", "/history/marshwiki", "/marshwiki/at/2024", "/history/nowiki", "/search?q=egret"):
            text = client.get(path, headers={"Host": "wiki.example"}).text
            assert {each[:9] for each in re.findall(r'(?:href|action)="(/[^"]*)', text)} == {"/history/"}

"""`refresh`, and changes during a fetch, against a real MediaWiki."""

import json
from contextlib import closing

import httpx
import pytest
from fixtures import WIKIS, all_text_under, stored, unpacked
from projects import latest
from servers import PASSWORD
from werkzeug.wrappers import Response

from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.load.loader import Request, load
from mwhistory.load.refresh import refresh
from mwhistory.mediawiki.api import Api
from mwhistory.mediawiki.times import today
from mwhistory.system.reporting import Reporter
from simulator.mediawiki import BOT_NAME, BOT_PASSWORD

IMPORTED = """<mediawiki version="0.10"><page><title>Imported heron</title><ns>0</ns><revision>
<timestamp>2010-01-01T00:00:00Z</timestamp><contributor><ip>192.0.2.1</ip></contributor><text>old</text></revision>
</page></mediawiki>"""


@pytest.fixture
def wiki(alpha):
    yield alpha
    alpha.restore(unpacked("alphawiki/modern.sql.gz"))


@pytest.fixture
def first_fetch(alpha, tmp_path_factory):
    def rows():
        load(home := Home(tmp_path_factory.mktemp("first")), Request([f"{alpha.url}/api.php"], "w", "2024-12"))
        return stored(home)

    return rows


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr("mwhistory.load.api.fetch.FEW_REVISIONS", 0)


def refreshed(home, snapshot="2025-01", is_full=False):
    assert refresh(home, snapshot, is_full, 0, Reporter())[2] == []
    return stored(home, snapshot=snapshot)


def differences(one, other):
    rows = [{(table, repr(row)) for table in each for row in each[table]} for each in (one, other)]
    return "\n".join(map(str, sorted(rows[0] ^ rows[1])[:6]))


def act(wiki, **fields):
    with pytest.MonkeyPatch.context() as patch, closing(Api(httpx.URL(f"{wiki.url}/api.php"), BOT_NAME)) as api:
        patch.setenv("MWHISTORY_API_PASSWORD", BOT_PASSWORD)
        token = api.query({"meta": "tokens"})["query"]["tokens"]["csrftoken"]
        api._ask({name: str(value) for name, value in fields.items()} | {"token": token}, is_secret=True)


def change_the_past(wiki):
    """One of each kind of event that changes old rows."""
    busiest = "select page_title from page join revision on rev_page = page_id where page_namespace = 0"
    one, two = wiki.sql(f"{busiest} and page_title rlike '^[A-Za-z_]+$' group by 1 order by count(*) desc limit 2")
    (deleted,) = wiki.sql(
        "select ar_title from archive where ar_namespace = 0 and ar_title rlike '^[A-Za-z_]+$' limit 1"
    )
    (old,) = wiki.sql("select max(rev_id) from revision join page on rev_page = page_id where rev_id < page_latest")
    act(wiki, action="move", to="Moved heron", **{"from": one})
    act(wiki, action="delete", title="Moved heron")
    act(wiki, action="undelete", title=deleted)
    act(wiki, action="revisiondelete", type="revision", ids=old, hide="user|comment")
    (entry,) = wiki.sql("select min(log_id) from logging where log_type = 'block' and log_id > 700")
    act(wiki, action="revisiondelete", type="logging", ids=entry, hide="comment")
    act(wiki, action="edit", title="New heron", text="new")
    (name,) = wiki.sql(
        "select user_name from user where user_name rlike '^[A-Za-z]+$' order by user_id limit 1 offset 9"
    )
    act(wiki, action="block", user=name, expiry="1 week", reblock=1)
    wiki.rename(name, "Renamed heron")
    wiki.script("importDump", given=IMPORTED)
    act(wiki, action="edit", title=two, text="last")


@pytest.mark.parametrize("is_logged_in", [False, True])
def test_november_refreshed_is_a_first_fetch_of_december(home, wiki, first_fetch, request, monkeypatch, is_logged_in):
    if is_logged_in:
        request.getfixturevalue("logged_in")
    december = first_fetch()
    wiki.restore(unpacked("alphawiki/november.sql.gz"))
    load(home, Request([f"{wiki.url}/api.php"], "w", "2024-11"))
    assert differences(stored(home, snapshot="2024-11"), december)
    wiki.restore(unpacked("alphawiki/modern.sql.gz"))
    if is_logged_in:  # It sees the suppression log, so the logs alone must lead there.
        monkeypatch.setattr("mwhistory.load.api.fetch.LISTS", {})
    assert not (found := differences(refreshed(home), december)), found


def test_changes_during_a_fetch_and_after_it_give_the_rows_of_a_quiet_one(
    home, wiki, proxy, first_fetch, tmp_path, as_if_large
):
    load(before := Home(tmp_path / "before"), Request([f"{wiki.url}/api.php"], "w", "2024-12"))
    proxy.fault = lambda number, asked: change_the_past(wiki) if number == 9 else None
    load(home, Request([proxy.api], "w", "2024-12"))
    quiet = first_fetch()
    assert "Renamed heron" in [each["user_name"] for each in quiet["user"]]
    assert not (found := differences(stored(home), quiet)), found
    assert not (found := differences(refreshed(before), quiet)), found


def test_a_suppression_is_seen_within_a_lap_or_at_once_with_full(home, wiki, first_fetch, tmp_path, as_if_large):
    homes = home, Home(tmp_path / "full")
    for each in homes:
        load(each, Request([f"{wiki.url}/api.php"], "w", "2024-12"))
    (page,) = wiki.sql("select rev_page from revision order by rev_id limit 1 offset 1500")
    act(wiki, action="edit", pageid=page, text="secret", summary="planted summary")
    assert "planted summary" in repr(refreshed(home)["revision"])
    wiki.sql(f"update revision set rev_deleted = 14 where rev_page = {page}; delete from logging where log_id = 900")
    act(wiki, action="edit", title="Later heron", text="later")
    wiki.sql("delete from revision where rev_page = 40; delete from page where page_id = 40")
    quiet = first_fetch()
    assert not (found := differences(refreshed(homes[1], is_full=True), quiet)), found
    assert not (found := differences([refreshed(home) for _ in range(5)][-1], quiet)), found
    assert b"planted summary" not in all_text_under(home.root)


def test_an_unchanged_wiki_takes_few_requests_and_no_more_disk(home, proxy, as_if_large):
    load(home, Request([proxy.api], "w", "2024-12"))
    proxy.requests.clear()
    for day in range(1, 4):
        refreshed(home, f"2025-01-0{day}")
    assert (len(proxy.requests), len(list(home.root.glob("raw/*/*")))) == (9, 1)


def test_refresh_publishes_what_it_can_and_marks_the_rest(home, mwhistory, proxy, mariadb, beta, monkeypatch):
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    siteinfo = ["--siteinfo", WIKIS / "betawiki/siteinfo.json.gz"]
    for source, *more in (
        [proxy.api],
        [mariadb.url("betawiki"), *siteinfo],
        [WIKIS / "alphawiki/legacy.sql.gz", "--wiki", "filed"],
    ):
        assert mwhistory("load" if "filed" in more else "run", source, *more, "--snapshot", "2024-12").status == 0
    assert mwhistory("refresh", "--snapshot", "2025-01").status == 0
    proxy.fault = lambda number, asked: Response("", 502)
    outcome = mwhistory("refresh", "--keep", "1")
    assert (outcome.status, "alphawiki is carried over from 2025-01" in outcome.err) == (1, True)
    (status,) = json.loads(mwhistory("status", "--format", "json").out)
    stale = {each["wiki_db"]: each["stale_since"] for each in status["wikis"]}
    assert (status["snapshot"], stale) == (today(), {"alphawiki": "2025-01", "betawiki": None, "filed": "2024-12"})
    assert "Entwurf" in [each.local_name for each in latest(home).namespaces("betawiki")]
    assert PASSWORD.encode() not in all_text_under(home.root)
    assert mwhistory("remove", "--wiki", "alphawiki", "--yes").status == 0
    assert (list(home.root.glob("fetched/*")), list(read_loads(home, today()))) == ([], ["betawiki", "filed"])


def test_a_refresh_sends_the_password_only_where_it_was_given(home, proxy, request):
    load(home, Request([proxy.api], "w", "2024-12"))
    request.getfixturevalue("logged_in")
    refreshed(home)
    assert not [each for each in proxy.requests if "lgpassword" in each]

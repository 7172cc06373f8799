"""A first fetch from a real MediaWiki, and what can go wrong on the way."""

import gzip
import json

import pytest
from fixtures import all_text_under, serving, stored
from projects import built
from werkzeug.wrappers import Response

from benchmarks.scoring import score
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.load.loader import Request, load
from mwhistory.mediawiki.times import today
from simulator.mediawiki import BOT_PASSWORD

AT_LEAST = {
    "live_revision_title": 99, "page_title": 99, "revision_user_name": 99.5, "revision_user_groups": 99.5,
    "user_name": 99.5, "user_groups": 99.5, "user_blocked": 99.5, "revision_deletion_time": 90,
}  # fmt: skip


@pytest.fixture(scope="module")
def clean(alpha, tmp_path_factory):
    load(home := Home(tmp_path_factory.mktemp("clean")), Request([f"{alpha.url}/api.php"], "w", "2024-12"))
    return stored(home)


@pytest.fixture
def fetch(home, mwhistory, proxy):
    return lambda *more, url=proxy.api: mwhistory("load", url, "--wiki", "w", "--snapshot", "2024-12", *more)


def answer(**fields):
    return Response(json.dumps(fields))


def test_the_history_from_the_api_is_nearly_the_databases(home, mwhistory, alpha, beta, logged_in):
    for wiki in (alpha, beta):
        outcome = mwhistory("load", f"{wiki.url}/index.php?title=Special:Version", "--snapshot", "2024-12")
        assert outcome.status == 0, outcome.err
        assert int(outcome.err.split(" times")[0].split()[-1]) <= 40
    published = built(home)
    scores = score(published, {"alphawiki": "alphawiki", "betawiki": "betawiki"})
    print({name: round(each.right, 2) for name, each in scores.items()})
    assert {name: scores[name].right for name, least in AT_LEAST.items() if scores[name].right < least} == {}
    for bit, column in ((1, "revision_text_sha1"), (2, "event_comment"), (4, "event_user_text")):
        hidden = ", ".join(alpha.sql(f"select rev_id from revision where rev_deleted & {bit}"))
        shown = (
            f"select count({column}) from mediawiki_history where wiki_db = 'alphawiki' and revision_id in ({hidden})"
        )
        assert published.execute(shown).fetchall() == [(0,)]
    assert BOT_PASSWORD.encode() not in all_text_under(home.root)


def test_a_visitor_gets_all_but_deleted_summaries_and_is_a_good_guest(home, mwhistory, proxy, monkeypatch):
    monkeypatch.setenv("MWHISTORY_CONTACT", "operator@example.org")
    outcome = mwhistory("load", proxy.url, "--delay", "0.5")
    assert f"alphawiki into snapshot {today()}: 3,068 revisions, 497 live pages" in outcome.out
    assert "withholds the summaries of deleted revisions" in outcome.err
    assert {each["ar_comment"] for each in stored(home, "alphawiki", today())["archive"]} == {None}
    asked = [each for each in proxy.requests if "action" in each]
    assert (len(proxy.requests) <= 40, {each["maxlag"] for each in asked}) == (True, {"5"})
    assert proxy.waits == [0.5] * len(asked)
    assert ("operator@example.org" in proxy.headers["User-Agent"], proxy.headers["Accept-Encoding"]) == (True, "gzip")


def test_passing_faults_are_waited_out(home, fetch, proxy, clean):
    faults = {
        3: Response("", 429, {"Retry-After": "9"}),
        5: Response(json.dumps({"error": {"code": "maxlag"}}), headers={"Retry-After": "7"}),
        7: Response("", 502),
        8: Response("no gzip", headers={"Content-Encoding": "gzip"}),
        10: Response(iter([b'{"batchcomplete":true,"query":{"allrev'])),
        11: Response("<html>Down for maintenance"),
        12: Response("<html>Your browser will try again", 503, {"Retry-After": "3"}),
        13: Response("Resource Limit Is Reached", 508),
    }
    proxy.alter = lambda asked, body: b"\xef\xbb\xbf\xef\xbb\xbf<b>Warning</b>: {x}\n" + body + b"<b>Notice</b>"
    proxy.fault = lambda number, asked: faults.get(number)
    assert fetch().status == 0
    assert (proxy.waits, stored(home)) == ([9, 7, 1, 2, 1, 2, 3, 8], clean)


def test_a_fetch_that_is_cut_off_loads_nothing_and_resumes(home, fetch, proxy, clean):
    proxy.fault = lambda number, asked: Response("<h1>Bad gateway", 502) if number > 8 else None
    outcome = fetch()
    assert (outcome.status, "HTTP 502" in outcome.err, home.snapshots("loads")) == (1, True, [])
    assert "began '<h1>Bad gateway'. Try later. The same command resumes" in outcome.err
    answered, proxy.fault = proxy.requests[1:8], lambda number, asked: None
    proxy.requests.clear()
    assert "Resuming" in fetch().err
    assert ([each for each in proxy.requests if each in answered], stored(home)) == ([], clean)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (Response("<html><title>Just a moment...</title>", 403), "check for bots"),
        (Response("<html>Making sure you're not a bot!", 200), "check for bots"),
        (Response('<html><form><input type="password">', 200), "behind a login"),
        (Response("MediaWiki API is not enabled for this site. $wgEnableAPI=true;", 500), "API disabled"),
        (Response("<html>Welcome", 200), "does not answer with JSON"),
        (Response(gzip.compress(b" " * (65 << 20)), headers={"Content-Encoding": "gzip"}), "limit of 64 MiB"),
        (answer(query={"logevents": []}, **{"continue": {"lecontinue": "1"}}), "never ends"),
        (answer(query={"logevents": [{"logid": "x"}]}), "not as MediaWiki's are"),
    ],
)
def test_a_wall_or_a_broken_answer_is_named(home, fetch, proxy, fault, cause):
    proxy.fault = lambda number, asked: fault if number > 1 else None
    outcome = fetch()
    assert (outcome.status > 0, cause in outcome.err, home.snapshots("loads")) == (True, True, [])


def test_a_row_that_always_fails_is_passed_over_and_named(home, fetch, proxy, clean):
    proxy.alter = lambda asked, body: b"Fatal error" if b'"logid":36,' in body else body
    outcome = fetch()
    assert "fails to give all of logevents for 1 row, so that is left out: 20210217222247|36." in outcome.err
    assert stored(home) == clean | {"logging": [each for each in clean["logging"] if each["log_id"] != 36]}


def test_a_continuation_that_changes_and_brings_nothing_ends_too(fetch, proxy):
    proxy.fault = lambda n, asked: answer(query={"logevents": []}, **{"continue": {"lecontinue": n}}) if n > 1 else None
    assert "never ends" in fetch().err


def test_a_private_wiki_needs_the_right_password(home, fetch, proxy, alpha, monkeypatch, request):
    alpha.configure("$wgGroupPermissions['*']['read'] = false;")
    assert "is a private wiki" in fetch(url=proxy.url).err
    request.getfixturevalue("logged_in")
    with monkeypatch.context() as patch:
        patch.setenv("MWHISTORY_API_PASSWORD", "0" * 32)
        assert "refuses the login" in (outcome := fetch()).err and "0" * 32 not in outcome.err
    expired = len(proxy.requests) + 6
    proxy.fault = lambda number, asked: answer(error={"code": "assertuserfailed"}) if number == expired else None
    assert fetch(url=proxy.url).status == 0


def test_the_password_goes_to_no_other_host_and_not_over_plain_http(fetch, proxy, logged_in, monkeypatch):
    for page in (
        Response(f'<html><link rel="EditURI" href="{proxy.api}?action=rsd">'),
        Response("", 307, {"Location": f"{proxy.api}?action=query&meta=tokens&type=login&format=json"}),
    ):
        with serving(lambda request, page=page: page) as other:
            assert "only to the host that you name" in fetch(url=other + "api.php" * (page.status_code == 307)).err
    monkeypatch.setattr("mwhistory.system.http.is_loopback", lambda url: False)
    assert "over plain HTTP" in fetch().err
    assert not [each for each in proxy.requests if "lgpassword" in each]


def test_constraints_check_logs_in_too(home, mwhistory, proxy, logged_in):
    mwhistory("constraints", "check", "Q1", "--api", proxy.api)
    assert [each["action"] for each in proxy.requests] == ["query", "login", "wbcheckconstraints"]
    assert "BPsession" in proxy.headers["Cookie"]


def test_what_a_wiki_withholds_is_said_with_its_cost(home, fetch, proxy, alpha):
    """MediaWiki 1.27 lists deleted revisions only to administrators."""
    alpha.configure("$wgAPIListModules['allusers'] = 'ApiQueryDisabled';")
    denied = answer(error={"code": "adrpermissiondenied"})
    proxy.fault = lambda number, asked: denied if asked.get("list") == "alldeletedrevisions" else None
    assert fetch().status == 0
    warnings = " ".join(read_loads(home, "2024-12")["w"].warnings)
    assert "withholds its deleted revisions, so" in warnings and "withholds its list of accounts, so" in warnings
    assert built(home).execute("select count(*) from mediawiki_history where revision_id > 0").fetchall() == [(2_397,)]


def test_a_huge_wiki_is_pointed_to_its_dumps_first(fetch, proxy):
    proxy.alter = lambda asked, body: body.replace(b'"edits":2397', b'"edits":90000000')
    proxy.fault = lambda number, asked: Response("", 403) if number > 1 else None
    assert "90,000,000 edits: about 360,000 requests, which will take roughly 3 days. A dump" in fetch().err

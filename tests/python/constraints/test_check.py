"""The write path, against a local server that answers as Wikibase does."""

import json

import pytest
from constraints.answers import answer
from fixtures import serving
from werkzeug.wrappers import Response

from mwhistory.system import http

LAGGED = Response(json.dumps({"error": {"code": "maxlag", "lag": 7}}), headers={"Retry-After": "7"})


@pytest.fixture
def waits(monkeypatch):
    monkeypatch.setattr(http, "sleep", (seconds := []).append)
    return seconds


@pytest.fixture
def api(waits, monkeypatch):
    """Gives its `replies` first, and then one violation for each entity."""

    def wiki(request):
        wiki.requests.append((request.args.to_dict(), request.user_agent.string))
        asked = dict.fromkeys(request.args["id"].split("|"), ((1, 1),))
        return wiki.replies.pop(0) if wiki.replies else Response(json.dumps(answer(**asked)))

    monkeypatch.setenv("MWHISTORY_CONTACT", "operator@example.org")
    wiki.requests, wiki.replies = [], []
    with serving(wiki) as wiki.url:
        yield wiki


def test_a_cached_result_ends_the_check_unless_forced(any_database, api, constraints, store):
    first = constraints("check", "Q1", "--api", api.url, "--format", "json")
    assert constraints("check", "Q1", "--api", api.url, "--format", "json") == first
    assert json.loads(first) == answer(Q1=[(1, 1)])
    assert (len(api.requests), len(store.events(0, 9))) == (1, 1)
    constraints("check", "Q1", "--api", api.url, "--force")
    assert (len(api.requests), len(store.events(0, 9))) == (2, 2)


def test_a_later_check_or_an_old_answer_ends_the_cache(api, constraints, record):
    stale = answer(Q2=[(1, 1)])
    stale["wbcheckconstraints"]["Q2"]["claims"]["P31"][0]["mainsnak"]["results"][0]["cached"] = {
        "maximumAgeInSeconds": 90_000
    }
    api.replies.append(Response(json.dumps(stale)))
    constraints("check", "Q2", "--api", api.url)
    constraints("check", "Q1", "--api", api.url)
    record(answer(Q1=[]))
    assert "cache" not in constraints("check", "Q1", "Q2", "--api", api.url)


def test_requests_keep_the_etiquette(api, constraints):
    constraints("check", *(f"Q{number}" for number in range(1, 8)), "--api", f"{api.url}?status=warning")
    common = {"action": "wbcheckconstraints", "format": "json", "maxlag": "5"}
    assert [query for query, _ in api.requests] == [common | {"id": "Q1|Q2|Q3|Q4|Q5"}, common | {"id": "Q6|Q7"}]
    assert api.requests[0][1].startswith("mwhistory/0.1.0 (operator@example.org)")


def test_it_waits_as_it_is_told_or_else_backs_off(api, constraints, waits, store):
    api.replies += [
        LAGGED,
        Response("", 429, {"Retry-After": "Wed, 21 Aug 2013 09:40:00 GMT"}),
        Response("", 503),
        Response("", 429),
    ]
    constraints("check", "Q1", "--api", api.url)
    assert waits == [7, 0, 4, 8]
    assert len(store.find("Q1").violations) == 1


@pytest.mark.parametrize(
    ("replies", "cause"),
    [
        ([LAGGED] * http.TRIES, "still lagged"),
        ([Response("", 429, {"Retry-After": "86400"})], "busy"),
        ([Response("", 403)], "HTTP 403"),
        ([Response(json.dumps({"error": {"code": "invalid-entity-id"}}))], "invalid-entity-id"),
        ([Response("<html>")], "not valid JSON"),
        ([Response(json.dumps(answer(Q1=[])))], "lacks Q2"),
    ],
)
def test_a_failed_or_partial_answer_is_never_stored(api, constraints, store, replies, cause):
    api.replies += replies
    assert cause in constraints("check", "Q1", "Q2", "--api", api.url, status=1)
    assert store.events(0, 9) == []


def test_a_malformed_id_is_refused_before_any_request(api, constraints):
    assert "not an entity id" in constraints("check", "Q1", "Q2|Q3", "--api", api.url, status=2)
    assert api.requests == []

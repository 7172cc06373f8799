import json
import socket
import subprocess
import threading
from itertools import islice
from urllib.parse import urlencode

import httpx
import pyoxigraph as ox
import pytest
from constraints.answers import answer, iris
from fixtures import MWHISTORY, serving
from httpx_sse import connect_sse
from servers import running, wait_until
from werkzeug.wrappers import Response

from mwhistory.constraints.graph import Graph
from mwhistory.constraints.server import create_app, purge_daily

EVERYTHING = "SELECT * { ?s ?p ?o }"


@pytest.fixture
def client(store, home):
    return create_app(store, Graph(home)).test_client()


@pytest.fixture
def served(store):
    with running([*MWHISTORY, "constraints", "serve", "--port", 0], stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout.readline().split()[2]


def test_clean_purged_and_unknown_can_be_told_apart(client, record, constraints):
    def get(title="Q1", **more):
        return client.get("/w/index.php", query_string={"title": title, "action": "constraintsrdf", **more})

    record(answer(Q1=[(1, 1), (2, 1)]), day=1)
    record(answer(Q1=[]), day=2)
    old = get(timestamp="20240101000000")
    assert (old.status_code, old.content_type, old.cache_control.max_age) == (
        200,
        "text/turtle; charset=UTF-8",
        31_536_000,
    )
    assert {(each.subject.value, each.object.value) for each in ox.parse(old.data, ox.RdfFormat.TURTLE)} == iris(
        "Q1", [(1, 1), (2, 1)]
    )
    assert (get().status_code, get().cache_control.max_age, get("Item:Q1", timestamp="20240102000000").status_code) == (
        204,
        None,
        204,
    )
    constraints("purge")
    errors = [
        get(timestamp="20240101000000"),
        get(timestamp="20240103000000"),
        get("Q2"),
        get("Q1>"),
        get(timestamp="2024"),
    ]
    assert [(each.status_code, each.cache_control.no_store) for each in errors] == [
        (status, True) for status in (410, 404, 404, 400, 400)
    ]


def test_sparql_is_read_only_and_fetches_nothing(client, record, constraints):
    record(answer(Q1=[(1, 1)]))
    constraints("update")
    assert client.post("/sparql", data={"update": "CLEAR ALL"}).status_code == 403
    assert client.post("/sparql", data={"query": "CLEAR ALL"}).status_code == 400
    fetched = []
    with serving(lambda request: fetched.append(request) or Response("")) as url:
        for keyword in ("SERVICE", "service silent", r"SERVIC\u0045"):
            assert client.get("/sparql", query_string={"query": f"ASK {{ {keyword} <{url}> {{}} }}"}).status_code == 400
    assert fetched == []
    found = client.post("/sparql", data=EVERYTHING.replace("?s", "?service"), content_type="application/sparql-query")
    assert len(found.json["results"]["bindings"]) == 1


def test_events_resume_after_the_last_one_seen_and_go_on(served, record):
    for day in (1, 2):
        record(answer(Q1=[(day, 1)]), day)
    with httpx.Client() as http, connect_sse(http, "GET", f"{served}events", headers={"Last-Event-ID": "1"}) as source:
        record(answer(Q1=[]), day=3)
        events = list(islice((each for each in source.iter_sse() if each.data), 2))
    body = json.loads(events[0].data)
    assert [each.id for each in events] == ["2", "3"]
    assert (body["entity_id"], body["dt"], body["previous_timestamp"]) == (
        "Q1",
        "2024-01-02T00:00:00Z",
        "20240101000000",
    )
    assert body["$schema"] and body["meta"]["stream"]


def test_an_updater_follows_a_remote_store_while_its_graph_is_read(
    served, record, triples, store, monkeypatch, tmp_path
):
    record(answer(Q1=[(1, 1)], Q2=[(1, 2)]), day=1)
    monkeypatch.setenv("MWHISTORY_HOME", str(tmp_path / "follower"))
    with running([*MWHISTORY, "constraints", "update", "--follow", "--from", served], stdout=subprocess.DEVNULL):
        wait_until(lambda: triples() == iris("Q1", [(1, 1)]) | iris("Q2", [(1, 2)]))
        store.record({"Q1": frozenset()})
        wait_until(lambda: triples() == iris("Q2", [(1, 2)]))


def test_serving_purges_by_itself(store, record):
    for day in (1, 2):
        record(answer(Q1=[(day, 1)]), day)
    stopped = threading.Event()
    (thread := threading.Thread(target=purge_daily, args=[store, stopped, 0.05])).start()
    try:
        wait_until(lambda: not store.find("Q1", "20240101000000"))
    finally:
        stopped.set()
        thread.join()
    assert store.find("Q1").timestamp == "20240102000000"


SLOW = "SELECT (COUNT(*) AS ?n) { " + " ".join(f"?s{each} ?p{each} ?o{each} ." for each in range(9)) + " }"
NESTED = "ASK " + "{" * 3_000 + "}" * 3_000


@pytest.fixture
def filled(record, constraints):
    record(answer(Q1=[(number, 1) for number in range(1, 21)]), day=1)
    constraints("update")


@pytest.mark.parametrize(
    ("sparql", "variable", "value", "limit"),
    [
        (NESTED, "ROWS", 9, "nested"),
        (SLOW, "SECONDS", 1, "limit of 1 s"),
        (SLOW.replace("(COUNT(*) AS ?n)", "*") + " ORDER BY ?s0", "MEGABYTES", 100, "limit of 100 MB"),
        (EVERYTHING, "ROWS", 19, "limit of 19 rows"),
        ("CONSTRUCT WHERE { ?s ?p ?o }", "ROWS", 19, "limit of 19 rows"),
    ],
    ids=["depth", "time", "memory", "rows", "triples"],
)
def test_a_query_past_a_limit_is_refused(filled, constraints, monkeypatch, sparql, variable, value, limit):
    monkeypatch.setenv(f"MWHISTORY_QUERY_{variable}", str(value))
    assert limit in constraints("query", sparql, status=2)


def test_no_query_ends_or_holds_up_the_server(filled, served, record, constraints, home):
    def copies():
        return list(home.root.glob("constraints/graph/reading-*"))

    def found():
        return len(httpx.get(f"{served}sparql", params={"query": EVERYTHING}).json()["results"]["bindings"])

    address = httpx.URL(served).host, httpx.URL(served).port
    assert httpx.post(f"{served}sparql", data={"query": NESTED}).status_code == 400
    with socket.create_connection(address) as slow:
        slow.sendall(f"GET /sparql?{urlencode({'query': SLOW})} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        wait_until(copies)
        assert found() == 20
        record(answer(Q1=[(1, 1)]), day=2)
        constraints("update")
        assert (found(), len(copies())) == (1, 1)
    wait_until(lambda: not copies(), 10)
    with socket.create_connection(address, timeout=10) as large:
        large.sendall(b"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 900000000\r\n\r\n")
        assert b" 413 " in large.recv(100)
    assert found() == 1


def test_a_time_in_the_future_and_a_strangers_file_are_refused(filled, constraints, tmp_path, store):
    assert "in the future" in constraints("record", tmp_path / "answer.json", "--at", "2099-01", status=2)
    assert store.find("Q1").timestamp == "20240101000000"
    assert "--force" in constraints("dump", tmp_path / "answer.json", status=2)
    constraints("dump", tmp_path / "answer.json", "--force")
    assert "Wrote 1 check" in constraints("dump", tmp_path / "answer.json")

import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from unittest.mock import patch

import pyoxigraph as ox
import pytest
import sqlalchemy as sa
from constraints.answers import answer, entity_part, iris
from fixtures import serving
from hypothesis import given, settings
from hypothesis import strategies as st
from werkzeug.wrappers import Response

from mwhistory.constraints import feeds, updater
from mwhistory.constraints.answers import violations_in
from mwhistory.constraints.dumps import write_dump
from mwhistory.constraints.ledger import Ledger
from mwhistory.constraints.purge import purge
from mwhistory.constraints.store import Store

checks = st.tuples(
    st.just("check"),
    st.sampled_from(["Q1", "Q2", "L7-F1"]),
    st.sets(st.tuples(*[st.integers(1, 2)] * 2)),
    st.integers(1, 28),
)
others = st.tuples(st.sampled_from(["update", "reload", "purge", "dump", "repeat"]), st.integers(0, 4), st.booleans())


class Death(Exception):
    pass


def in_graph(graph):
    return {(each.subject.value, each.object.value) for each in graph}


def run_updater(folder, graph, store, dump=None, dies_at=0, after_sending=False):
    requests = 0

    def send(request):
        nonlocal requests
        requests += 1
        if requests != dies_at or after_sending:
            graph.update(request)
        if requests == dies_at:
            raise Death

    with closing(Ledger(folder / "ledger")) as ledger, suppress(Death):
        if dump:
            updater.Updater(ledger, send).reload(dump)
        updater.Updater(ledger, send).catch_up(feeds.LocalFeed(store))


@settings(max_examples=60)
@given(st.lists(checks | others, min_size=8, max_size=30))
def test_after_anything_the_graph_catches_up_to_the_latest_checks(steps):
    latest, graph = {}, ox.Store()
    with (
        tempfile.TemporaryDirectory() as name,
        Store.open(sa.URL.create("sqlite", database=f"{name}/store")) as store,
        patch.object(feeds, "BATCH_EVENTS", 2),
        patch.object(updater, "TRIPLES_PER_REQUEST", 2),
    ):
        folder = Path(name)
        write_dump(store, dump := folder / "dump")
        for number, (action, *options) in enumerate(steps):
            if action == "check":
                entity, pairs, day = options
                store.record(
                    {entity: violations_in(entity_part(entity, pairs))}, at := f"202401{day:02}00{number:02}00"
                )
                latest[entity] = max(latest.get(entity, ("",)), (at, pairs))
            elif action == "purge":
                purge(store, 0)
            elif action == "dump":
                write_dump(store, dump)
            elif action == "repeat":
                with closing(Ledger(folder / "ledger")), closing(sqlite3.connect(folder / "ledger")) as db, db:
                    db.execute("update progress set position = min(position, ?)", options[:1])
            else:
                run_updater(folder, graph, store, dump if action == "reload" else None, *options)
        run_updater(folder, graph, store)
    assert in_graph(graph) == {pair for entity, (_, pairs) in latest.items() for pair in iris(entity, pairs)}


def test_a_dump_brings_back_nothing_that_was_fixed(any_database, record, constraints, triples, tmp_path, monkeypatch):
    record(answer(Q1=[(1, 1)], Q2=[(1, 1)]), day=1)
    record(answer(Q1=[]), day=2)
    constraints("dump", tmp_path / "dump.ttl")
    monkeypatch.setenv("MWHISTORY_HOME", str(tmp_path / "elsewhere"))
    constraints("update", "--from-dump", tmp_path / "dump.ttl")
    assert triples() == iris("Q2", [(1, 1)])
    record(answer(Q2=[(2, 2)]), day=3)
    assert "1 event applied" in constraints("update")
    assert triples() == iris("Q2", [(2, 2)])


@pytest.mark.parametrize("cut", [b"\nmwh:dump", b"ForConstraint", b"@prefix"])
def test_a_dump_that_is_cut_short_changes_nothing(record, constraints, triples, tmp_path, cut):
    record(answer(Q1=[(1, 1)]))
    constraints("update")
    constraints("dump", dump := tmp_path / "dump.ttl")
    dump.write_bytes(dump.read_bytes().partition(cut)[0])
    assert "dump.ttl" in constraints("update", "--from-dump", dump, status=2)
    constraints("update")
    assert triples() == iris("Q1", [(1, 1)])


def test_any_sparql_endpoint_can_be_the_target_and_may_fail(record, constraints):
    graph, statuses = ox.Store(), [500]

    def endpoint(request):
        assert request.mimetype == "application/sparql-update"
        return Response(status=statuses.pop() if statuses else graph.update(request.get_data(as_text=True)) or 204)

    record(answer(Q1=[(1, 1), (2, 2)]), day=1)
    with serving(endpoint) as url:
        assert "HTTP 500" in constraints("update", "--to", url, status=1)
        record(answer(Q1=[(2, 2), (3, 3)]), day=2)
        constraints("update", "--to", url)
    assert in_graph(graph) == iris("Q1", [(2, 2), (3, 3)])

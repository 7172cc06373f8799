import csv
import json
from itertools import count

import pytest
from servers import PASSWORD

from mwhistory.constraints.schema import store_url
from mwhistory.constraints.store import Store

NUMBERS = count()


@pytest.fixture(params=["sqlite", "mariadb"])
def any_database(request, home, monkeypatch):
    if request.param == "mariadb":
        server, name = request.getfixturevalue("mariadb"), f"violations{next(NUMBERS)}"
        server.execute(f"create database {name}")
        monkeypatch.setenv("MWHISTORY_CONSTRAINTS_DB", server.url(name))
        monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)


@pytest.fixture
def store(home, request):
    if "any_database" in request.fixturenames:
        request.getfixturevalue("any_database")
    with Store.open(store_url(home)) as opened:
        yield opened


@pytest.fixture
def constraints(home, mwhistory):
    def run(*arguments, status=0):
        outcome = mwhistory("constraints", *arguments)
        assert outcome.status == status, outcome.err
        return outcome.err if status else outcome.out

    return run


@pytest.fixture
def record(constraints, tmp_path):
    def run(content, day=None, status=0):
        (file := tmp_path / "answer.json").write_bytes(
            content if isinstance(content, bytes) else json.dumps(content).encode()
        )
        return constraints("record", file, *(["--at", f"202401{day:02}000000"] if day else []), status=status)

    return run


@pytest.fixture
def triples(constraints):
    def run():
        header, *rows = csv.reader(constraints("query", "SELECT ?s ?o { ?s ?p ?o }", "--format", "csv").splitlines())
        assert header == ["s", "o"]
        return set(map(tuple, rows))

    return run

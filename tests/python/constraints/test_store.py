import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from constraints.answers import answer, result, rule, statement
from fixtures import MWHISTORY

from mwhistory.constraints.checks import Violation
from mwhistory.constraints.schema import violations


def rows(store):
    with store.engine.connect() as connection:
        return sorted(tuple(each.decode() for each in row) for row in connection.execute(sa.select(violations)))


def times(store):
    return sorted({row[1][6:8] for row in rows(store)})


def test_the_table_is_the_proposals(any_database, store):
    inspector = sa.inspect(store.engine)
    names = ["wbqcv_entity_id", "wbqcv_timestamp", "wbqcv_statement_id", "wbqcv_constraint_statement_id"]
    assert [(each["name"], each["nullable"]) for each in inspector.get_columns("wbqc_violations")] == [
        (name, False) for name in names
    ]
    assert inspector.get_pk_constraint("wbqc_violations")["constrained_columns"] == names
    assert [each["column_names"] for each in inspector.get_indexes("wbqc_violations")] == [["wbqcv_timestamp"]]


def test_qualifiers_and_references_count_against_their_statement_once(any_database, store, record):
    given = answer(Q1=[(1, 1)], Q2=[])
    claim = given["wbcheckconstraints"]["Q1"]["claims"]["P31"][0]
    claim["id"] = claim["id"].replace("Q", "q")
    claim["qualifiers"] = {
        "P2": [{"results": [result(2, "warning")]}, {"results": [result(2), result(4, "bad-parameters")]}]
    }
    claim["references"] = [{"snaks": {"P3": [{"results": [result(3, "suggestion"), result(5, "compliance")]}]}}]
    record(json.dumps(given).encode("utf-16"), day=1)
    assert rows(store) == [
        *(("Q1", "20240101000000", claim["id"], rule(each)) for each in (1, 2, 3)),
        ("Q2", "20240101000000", "", ""),
    ]


@pytest.mark.parametrize("day", [1, None])
def test_recording_again_changes_nothing(any_database, store, record, day):
    record(answer(Q1=[(1, 1)]), day)
    before = rows(store), store.events(0, 9)
    assert "already recorded" in record(answer(Q1=[(1, 1)]), day)
    assert (rows(store), store.events(0, 9)) == before


def test_two_checks_in_one_second_do_not_merge(any_database, store, record):
    for pairs in ([(1, 1)], [], [(1, 1)], []):
        record(answer(Q1=pairs), day=1)
    assert [(each.timestamp, each.previous_timestamp) for each in store.events(0, 9)] == [
        ("20240101000000", None),
        ("20240101000001", "20240101000000"),
    ]
    assert store.find("Q1").violations == frozenset()


def test_rows_and_event_commit_together(any_database, store, record):
    with store.engine.begin() as connection:
        connection.exec_driver_sql("drop table wbqc_outbox")
    assert "cannot be used" in record(answer(Q1=[(1, 1)]), status=1)
    assert rows(store) == []


@pytest.mark.parametrize(
    "content",
    [
        b"{",
        b"[" * 100_000,
        b"[]",
        {"error": {"code": "maxlag"}},
        {"wbcheckconstraints": {"Q1": {}}, "success": 1},
        {"wbcheckconstraints": {"Q1": {"claims": {"P1": [{"id": statement("Q1", 1), "mainsnak": {}}]}}}, "success": 1},
        answer(Q1=[], **{"Q2'; drop table x": []}),
        answer(Q1=[], **{"L1-F" + "9" * 30: []}),
        json.dumps(answer(Q1=[(1, 1)])).replace("aaaa", "a> <b").encode(),
        json.dumps(answer(Q1=[(1, 1)])).replace("aaaa", "a" * 40).encode(),
        json.dumps(answer(Q1=[(1, 1)])).replace("violation", "novel").encode(),
    ],
    ids=range(11),
)
def test_a_malformed_answer_stores_nothing(store, record, content):
    assert "answer.json" in record(content, status=2)
    assert rows(store) == []


def test_a_purge_keeps_the_latest_check_and_what_an_updater_has_yet_to_diff(any_database, store, record, constraints):
    for day in (1, 2):
        record(answer(Q1=[(day, 1)]), day)
    constraints("update")
    for day in (3, 4):
        record(answer(Q1=[(day, 1)]), day)
    constraints("purge", "--older-than", "100y")
    assert times(store) == ["01", "02", "03", "04"]
    constraints("purge")
    assert times(store) == ["02", "03", "04"]
    constraints("update")
    constraints("purge", "--older-than", "0")
    assert times(store) == ["04"]
    assert "not an age" in constraints("purge", "--older-than", "soon", status=2)


def test_concurrent_writers_lose_nothing(any_database, store):
    def write(number):
        store.record({"Q1": frozenset([Violation(statement("Q1", number), rule(1))])})

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(80)))
    assert len({row[1] for row in rows(store)}) == len({row[2] for row in rows(store)}) == 80
    assert [each.position for each in store.events(0, 99)] == list(range(1, 81))


def test_processes_can_create_the_store_at_once(any_database, tmp_path, constraints):
    for number in (1, 2, 3):
        (tmp_path / f"{number}.json").write_text(json.dumps(answer(**{f"Q{number}": []})))
    writers = [
        subprocess.Popen([*MWHISTORY, "constraints", "record", tmp_path / f"{number}.json"]) for number in (1, 2, 3)
    ]
    assert [each.wait() for each in writers] == [0, 0, 0]
    assert "3 events" in constraints("update")

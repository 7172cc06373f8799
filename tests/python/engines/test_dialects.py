"""Each macro that is spelt per engine gives the same right value on both."""

from hashlib import sha1

import numpy as np
import pyarrow as pa
from projects import given, query

from mwhistory.reconstruct.batches.logs import vertices


def values(compiled, call, texts):
    sql = compiled(call)
    given("texts", "number, text", list(enumerate(texts)))
    return [
        row.found
        for row in query(
            f"select {sql} as found from (select *, 'w' as wiki_db from global_temp.texts) order by number"
        )
    ]


def test_only_fourteen_digits_of_a_real_time_are_a_time(compiled):
    bad = ["20010230000000", "20010909240000", "2001090901464 ", "200109090146", "19700101000000", "infinity", "", None]
    assert values(compiled, "from_digits('text')", ["20010909014640", *bad]) == [1_000_000_000, *[None] * len(bad)]


def test_mediawikis_hash(compiled):
    texts = ["", "ü", *map(str, range(60))]
    right = [np.base_repr(int(sha1(each.encode()).hexdigest(), 16), 36).lower().zfill(31) for each in texts]
    assert values(compiled, "base36_sha1('text')", texts) == right


def test_python_and_sql_agree_on_a_vertex(compiled):
    titles = ["Heron", "a|b", "😀", "C:\\"]
    in_python = vertices(*(pa.repeat(each, len(titles)) for each in ("w", "page", 1)), pa.array(titles))
    assert values(compiled, "vertex(\"'page'\", 1, 'text')", titles) == in_python.to_pylist()


def test_python_and_sql_agree_on_a_prefix(compiled):
    prefixes = ["İstifadəçi", "Χρήστης", "User_talk", "Обсуждение"]
    assert values(compiled, "prefix_of('text')", [f"{each}:X" for each in prefixes]) == [
        each.lower() for each in prefixes
    ]

"""Entries that are read as whole columns give the rows that the parser gives."""

import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from mwhistory.mediawiki.logs.php import serialize
from mwhistory.mediawiki.namespaces import Namespace, Prefixes
from mwhistory.reconstruct.batches.arrow import schema_of
from mwhistory.reconstruct.batches.logs import KEPT, parse_batches, parse_one_by_one
from mwhistory.reconstruct.batches.plain_entries import IDS, SHAPES, read_plain_entries

PREFIXES = {"w": Prefixes([Namespace(2, "Benutzer", "User", False), Namespace(6, "Datei", "File", False)])}
ENTRIES = schema_of(f"{KEPT}, log_namespace bigint, log_title string, log_page bigint, is_target_hidden boolean")
ENTRIES = ENTRIES.append(pa.field("log_params", pa.binary()))
TITLES = ["Heron", "Grey_heron", "Grey heron", "User:Mira", "Datei: é", "a__b", "_a", " b", 'A"b', "a\u00a0b", "0", ""]


@st.composite
def entries(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    shape = one_of(*SHAPES)
    params = serialize({key: one_of(7, 8, 9, 0, -1, "7") if key in IDS else one_of(*TITLES) for key in shape.keys})
    return {
        "wiki_db": "w",
        "log_type": shape.log_type,
        "log_action": one_of(*shape.actions * 3, "other"),
        "logged_at": one_of(*[10**9] * 9, None),
        "log_namespace": one_of(0, 0, 2, 6),
        "log_title": one_of(*TITLES, None),
        "log_page": one_of(5, 0, None),
        "is_target_hidden": one_of(*[False] * 9, True),
        "log_params": one_of(*[params] * 9, params[:-2], params.replace(b"s:5", b"s:4"), params + b"\n", b"", None),
    }


def test_both_ways_give_the_same_rows():
    read_as_columns = set()

    @given(st.lists(entries(), min_size=20, max_size=40))
    def compare(rows):
        batch = pa.RecordBatch.from_pylist([row | {"log_id": at} for at, row in enumerate(rows)], ENTRIES)
        found = pa.Table.from_batches(parse_batches([batch], PREFIXES)).sort_by("log_id")
        assert found.to_pylist() == parse_one_by_one(batch, PREFIXES).to_pylist()
        for _, plain, _ in read_plain_entries(batch, PREFIXES):
            read_as_columns.update(plain["log_type"].to_pylist())

    compare()
    assert read_as_columns == {each.log_type for each in SHAPES}

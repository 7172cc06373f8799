"""The splitter of INSERT rows, against a writer that spells values in every way that dumps do."""

import io
from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwhistory.errors import BadInput
from mwhistory.load import sqldump

HEADER = b"INSERT INTO `comment` (`comment_id`, `skipped`, `comment_text`) VALUES "
ESCAPES = {0: rb"\0", 10: rb"\n", 13: rb"\r", 26: rb"\Z", 34: rb"\"", 39: rb"\'", 92: rb"\\"}
awkward = st.lists(
    st.sampled_from([b"),(", b"NULL", b"'", b"\\", b";\n", HEADER, b"0x41", b" ", b"\0", b"n"]) | st.binary(max_size=3)
)
values = st.none() | awkward.map(b"".join)
rows = st.lists(st.tuples(st.integers(-5, 2**40), values, values), min_size=1, max_size=12)
styles = st.sampled_from(["escaped", "doubled", "hex", "introduced"])
joints = st.sampled_from([b",", b",\n", b",\r\n  ", b";\n" + HEADER, b";\r\n" + HEADER.replace(b"INSERT", b"REPLACE")])


def literal(value, style):
    if value is None:
        return b"NULL"
    if style == "hex" and value:
        return b"0x" + value.hex().encode()
    escapes = {92: rb"\\", 39: b"''"} if style == "doubled" else ESCAPES
    return (
        b"_binary " * (style == "introduced")
        + b"'"
        + b"".join(escapes.get(byte, bytes([byte])) for byte in value)
        + b"'"
    )


def written(rows, style, joint):
    return (
        HEADER
        + joint.join(b"(%d,%s, %s)" % (key, literal(one, style), literal(other, style)) for key, one, other in rows)
        + b";\n"
    )


def read(dump):
    batches = [each.columns for each in sqldump.SqlDump(io.BufferedReader(io.BytesIO(dump)))]
    return [
        row
        for each in batches
        for row in zip(each["comment_id"].to_pylist(), each["comment_text"].to_pylist(), strict=True)
    ]


@given(rows, styles, joints, st.sampled_from([90, 101, 127, 1 << 16]))
def test_rows_are_read_back_wherever_a_window_ends(rows, style, joint, window):
    with patch.multiple(sqldump, SMALLEST_WINDOW=window, LARGEST_WINDOW=window):
        assert read(written(rows, style, joint)) == [(b"%d" % key, text) for key, _, text in rows]


@given(rows, styles, st.data())
def test_an_insert_that_is_cut_short_is_refused(rows, style, data):
    dump = written(rows, style, b",")
    with pytest.raises(BadInput, match="incomplete"):
        read(dump[: data.draw(st.integers(1, len(dump) - 2))])


@given(rows, styles, joints, st.data())
def test_damage_gives_a_message_and_never_a_crash(rows, style, joint, data):
    dump = bytearray(written(rows, style, joint))
    for _ in range(3):
        dump[data.draw(st.integers(0, len(dump) - 1))] = data.draw(st.sampled_from(b"'\\(),; x0\xff"))
    with suppress(BadInput):
        for batch in sqldump.SqlDump(io.BufferedReader(io.BytesIO(dump))):
            for column in batch.columns.values():
                column.validate(full=True)
            assert len(set(map(len, batch.columns.values()))) == 1


@pytest.mark.parametrize(
    "values", [b"(1,2)", b"(1,2,3,4)", b"(1,2,NOW())", b"(1,2,abc)", b"(1,2,3)(4,5,6)", b"(1,2,x'41')"]
)
def test_what_is_not_a_row_of_literals_is_refused(values):
    with pytest.raises(BadInput, match="damaged in `comment`"):
        read(HEADER + values + b";")


def test_an_endless_row_is_refused_at_the_limit():
    with patch.object(sqldump, "MAX_ROW_BYTES", 1 << 20), pytest.raises(BadInput, match="over 1 MiB"):
        read(HEADER + b"(1,2,'" + b"x" * (4 << 20))

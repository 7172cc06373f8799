"""The splitter of INSERT rows, against a writer that spells values in every way that dumps do."""

import io
from base64 import b64encode
from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mwhistory.load.sql import dump as sqldump
from mwhistory.system.errors import BadInput

HEADER = b"INSERT INTO `comment` (`comment_id`, `skipped`, `comment_text`) VALUES "
ESCAPES = {0: rb"\0", 10: rb"\n", 13: rb"\r", 26: rb"\Z", 34: rb"\"", 39: rb"\'", 92: rb"\\"}
OTHER_SPELLINGS = {
    "double quotes": lambda value: b'"%s"' % escaped(value),
    "either quotes": lambda value: (b'"%s"' if len(value) % 2 else b"N'%s'") % escaped(value),
    "side by side": lambda value: b"'%s' '%s'" % (escaped(value[:1]), escaped(value[1:])),
    "x": lambda value: b"X'%s'" % value.hex().encode(),
    "introduced x": lambda value: b"_binary x'%s'" % value.hex().encode(),
    "introduced hex": lambda value: b"_binary 0x%s" % value.hex().encode(),
    "bits": lambda value: b"b'%s'" % "".join(f"{byte:08b}" for byte in value).encode(),
    "unhex": lambda value: b"UNHEX('%s')" % value.hex().upper().encode(),
    "base64": lambda value: b"FROM_BASE64('%s')" % b64encode(value),
    "converted": lambda value: b'CONVERT("%s" USING UTF8MB4)' % escaped(value),
    "cast": lambda value: b"CAST('%s' AS BINARY(9)) /* it's; */" % escaped(value),
    "collated": lambda value: b"_utf8mb4'%s' COLLATE utf8mb4_bin -- it's\n" % escaped(value),
}
awkward = st.lists(
    st.sampled_from([b"),(", b"NULL", b"'", b"\\", b";\n", HEADER, b"0x41", b" ", b"\0", b"n"]) | st.binary(max_size=3)
)
values = st.none() | awkward.map(b"".join)
rows = st.lists(st.tuples(st.integers(-5, 2**40), values, values), min_size=1, max_size=12)
styles = st.sampled_from(["escaped", "doubled", "hex", "introduced", *OTHER_SPELLINGS])
joints = st.sampled_from([b",", b",\n", b",\r\n  ", b";\n" + HEADER, b";\r\n" + HEADER.replace(b"INSERT", b"REPLACE")])


def escaped(value):
    return b"".join(ESCAPES.get(byte, bytes([byte])) for byte in value)


def literal(value, style):
    if value is None:
        return b"NULL"
    if style in OTHER_SPELLINGS:
        return OTHER_SPELLINGS[style](value)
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


@settings(max_examples=600)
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
    "values", [b"(1,2)", b"(1,2,3,4)", b"(1,2,NOW())", b"(1,2,abc)", b"(1,2,3)(4,5,6)", b"(1,2,x'4g')"]
)
def test_what_is_not_a_row_of_literals_is_refused(values):
    with pytest.raises(BadInput, match="damaged in `comment`"):
        read(HEADER + values + b";")


def test_an_endless_row_is_refused_at_the_limit():
    with patch.object(sqldump, "MAX_ROW_BYTES", 1 << 20), pytest.raises(BadInput, match="over 1 MiB"):
        read(HEADER + b"(1,2,'" + b"x" * (4 << 20))


@pytest.mark.parametrize(
    ("dump", "text"),
    [
        (HEADER + rb"(1,2,'100\% a\_b\q');", rb"100\% a\_bq"),
        (b"SET sql_mode='ANSI,NO_BACKSLASH_ESCAPES';\n" + HEADER + rb"(1,'\','C:\new''s');", rb"C:\new's"),
        (HEADER + b"(1,TRUE,'a')\nON DUPLICATE KEY UPDATE `skipped` = VALUES(`skipped`), x = ';';", b"a"),
        (HEADER.replace(b"INTO ", b"").replace(b"VALUES", b"VALUE") + b"(1,2,CONCAT('a',CHAR(10)));", b"a\n"),
        (
            b"DELIMITER ;;\nCREATE TRIGGER t BEGIN SET x=1; %s(2,2,NEW.x); END;;\nDELIMITER ;\n%s(1,2,'a');"
            % (HEADER, HEADER),
            b"a",
        ),
        (b"INSERT INTO `text` VALUES (1,\"it's;\"),(2,UNHEX('41'));\n" + HEADER + b"(1,2,'a');", b"a"),
    ],
)
def test_what_else_mysql_accepts(dump, text):
    assert read(dump) == [(b"1", text)]

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwhistory.mediawiki.logs.php import MAX_DEPTH, NotPhp, as_text, serialize, unserialize

integers = st.integers(-(2**63), 2**63 - 1)
values = st.recursive(
    st.none() | st.booleans() | integers | st.text(),
    lambda inner: st.dictionaries(st.text() | integers, inner, max_size=4),
    max_leaves=12,
)


@given(values)
def test_what_php_writes_is_read_back(value):
    assert unserialize(serialize(value)) == value


@given(st.dictionaries(st.text(), values, max_size=3), st.data())
def test_an_array_that_is_cut_short_is_refused(value, data):
    whole = serialize(value)
    with pytest.raises(NotPhp):
        unserialize(whole[: data.draw(st.integers(0, len(whole) - 1))])


def test_string_lengths_count_bytes():
    assert unserialize('a:1:{i:0;s:7:"é🦊"";}'.encode()) == {0: 'é🦊"'}


@pytest.mark.parametrize("data", [b'O:8:"stdClass":0:{}', b"a:999999999:{}", b"a:1:{a:0:{}i:1;}", b"d:x;"])
def test_objects_and_false_sizes_are_refused(data):
    with pytest.raises(NotPhp):
        unserialize(data)


def test_nesting_is_limited():
    assert unserialize(b"a:1:{i:0;" * MAX_DEPTH + b"N;" + b"}" * MAX_DEPTH)
    with pytest.raises(NotPhp, match="nested"):
        unserialize(b"a:1:{i:0;" * 100_000)


def test_nested_values_print_as_at_wikimedia():
    assert as_text({0: "editor", "on": True, "expiry": None}) == "Map(0 -> editor, on -> true, expiry -> null)"

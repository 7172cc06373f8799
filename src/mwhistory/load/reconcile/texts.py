"""Reads the rows of `text`: each head, which is the start that may make it a redirect, and for --text the whole."""

import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import repeat

import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.mediawiki.redirects import HEAD

# No target is longer, even in a compressed row.
HEAD_BYTES = 2_048
LONGEST_TEXT_BYTES = 128 << 20
find_head = re.compile(HEAD.encode()).match


def heads_of(rows: dict[str, pa.Array]) -> dict[str, pa.Array]:
    """A text that is stored elsewhere, in a PHP object, or damaged gets no row, and so stays unknown."""
    flags = rows.get("old_flags", pa.nulls(len(rows["old_id"]), pa.binary())).fill_null(b"")
    texts = rows["old_text"]
    if (is_packed := pc.match_substring(flags, "gzip")).true_count:
        unpacked = [_unpacked(each) for each in texts.filter(is_packed).to_pylist()]
        texts = pc.replace_with_mask(texts, is_packed, pa.array(unpacked, pa.binary()))
    is_known = pc.and_not(pc.is_valid(texts), pc.match_substring_regex(flags, "external|object|error"))
    texts = texts.filter(is_known)
    may_be_one = pc.match_substring_regex(texts, r"^\s*(#|\xef\xbc\x83|/\* #|return require )")
    heads = [found[0] if (found := find_head(each)) else None for each in texts.filter(may_be_one).to_pylist()]
    return {
        "text_id": rows["old_id"].filter(is_known),
        "head": pc.replace_with_mask(pa.nulls(len(texts), pa.binary()), may_be_one, pa.array(heads, pa.binary())),
    }


def whole_texts(rows: dict[str, pa.Array]) -> Iterator[tuple[int, bytes]]:
    flags = rows["old_flags"].to_pylist() if "old_flags" in rows else repeat(b"")
    for key, text, flag in zip(rows["old_id"].to_pylist(), rows["old_text"].to_pylist(), flags, strict=False):
        if text is None or not (key or b"").isdigit() or re.search(b"external|object|error", flag or b""):
            continue
        if b"gzip" not in (flag or b""):
            yield int(key), text
            continue
        with suppress(zlib.error):
            text = (unpacker := zlib.decompressobj(-zlib.MAX_WBITS)).decompress(text, LONGEST_TEXT_BYTES)
            if unpacker.eof:
                yield int(key), text


def _unpacked(data: bytes | None) -> bytes | None:
    try:
        return zlib.decompressobj(-zlib.MAX_WBITS).decompress(data or b"", HEAD_BYTES) or None
    except zlib.error:
        return None

"""Small files that unpack to gigabytes. Each must be refused before 200 MB of it are read."""

import gzip

import pytest

from mwhistory.system.decoding import streams

MEGABYTE = 10**6
PAGE = b"<mediawiki><page><title>A</title><ns>0</ns><id>1</id>"
REVISION = b"<revision><id>%d</id><timestamp>2020-01-01T00:00:00Z</timestamp>"
COMMENTS = b"CREATE TABLE `comment` (`comment_id` int, `comment_text` blob);\nINSERT INTO `comment` VALUES "


def packed(head, repeated, times=2_000):
    return gzip.compress(head) + gzip.compress(repeated * (MEGABYTE // len(repeated) or 1), 1) * times


def long_comments():
    comment = gzip.compress(b"<comment>" + b"x" * 4 * MEGABYTE + b"</comment></revision>")
    return gzip.compress(PAGE) + b"".join(gzip.compress(REVISION % number) + comment for number in range(1, 401))


BOMBS = {
    "long comments in XML": long_comments,
    "long comments in SQL": lambda: packed(COMMENTS, b"(1,'" + b"x" * 4 * MEGABYTE + b"'),", 400),
    "tiny elements": lambda: packed(PAGE + REVISION % 1, b"<a/>"),
    "tiny nested pages": lambda: packed(PAGE + REVISION % 1, b"<page/>"),
    "blanks": lambda: packed(b"-- MySQL dump\n", b" "),
    "blanks among rows": lambda: packed(COMMENTS + b"(1,'')", b"\n"),
    "empty statements": lambda: packed(b"SET a=1", b";"),
    "remarks": lambda: packed(b"SET a=1;", b"/*" + b"x" * 4 * MEGABYTE + b"*/", 400),
    "tiny values": lambda: packed(COMMENTS + b"(", b"1,", 10) + gzip.compress(b"1);"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_it_is_refused_by_a_limit(refusal, monkeypatch, name):
    sizes, read_into = [], streams.ChunkReader.readinto
    monkeypatch.setattr(streams.ChunkReader, "readinto", lambda *given: sizes.append(read_into(*given)) or sizes[-1])
    assert "limit" in refusal(BOMBS[name]())
    assert MEGABYTE / 4 < sum(sizes) < 200 * MEGABYTE


def test_many_revisions_with_strange_neighbours_still_load(tables):
    revisions = b"".join(REVISION % number + b"</revision>" + b"<x/>" * 50 for number in range(1, 5_001))
    found = tables(PAGE + revisions + b"</page></mediawiki>")
    assert (len(found["revision"]), found["page"][0]["page_title"]) == (5_000, "A")

"""`load --text` from files."""

import zlib

import pytest
from fixtures import WIKIS, all_text_under, unpacked

from mwhistory.home.load_records import read_loads
from mwhistory.home.page_texts import read_page_texts

TABLES = b"""
CREATE TABLE `page` (`page_id` int, `page_namespace` int, `page_title` blob);
CREATE TABLE `revision` (`rev_id` int, `rev_page` int, `rev_timestamp` blob, `rev_text_id` int,
    `rev_deleted` int, `rev_len` int);
CREATE TABLE `archive` (`ar_namespace` int, `ar_title` blob, `ar_timestamp` blob, `ar_rev_id` int, `ar_text_id` int);
CREATE TABLE `text` (`old_id` int, `old_text` blob, `old_flags` blob);
INSERT INTO `page` VALUES (1,0,'Heron');
INSERT INTO `archive` VALUES (0,'Spam','20050101000000',9,9);
"""


def texts(home):
    return dict(read_page_texts(home.root / read_loads(home, "2024-12")["w"].folder))


def test_a_dump_and_a_full_export_give_the_same_texts_in_a_tenth_of_the_room(home, load):
    assert load(WIKIS / "epsilonwiki/modern.sql.gz", "--text").status == 0
    of_the_dump = texts(home)
    assert load(WIKIS / "epsilonwiki/pages-meta-history.xml.gz", "--text").status == 0
    assert (texts(home), len(of_the_dump) > 1_000) == (of_the_dump, True)
    (file,) = home.root.glob("raw/*/*/page_texts.parquet")
    assert file.stat().st_size < len(unpacked("epsilonwiki/pages-meta-history.xml.gz")) / 10


def test_only_live_texts_that_are_shown_and_whole_are_kept(home, load):
    packer = zlib.compressobj(wbits=-zlib.MAX_WBITS)
    packed = (packer.compress("Größe".encode()) + packer.flush()).hex()
    rows = [("'plain'", ""), (f"0x{packed}", "utf-8,gzip"), ("'planted'", ""), ("'DB://a/1'", "external"), ("''", "")]
    rows += [("0x4772f6df65", ""), (f"0x{packed[:-4]}", "gzip")]
    dump = "".join(
        f"INSERT INTO `revision` VALUES ({at},1,'2005010{at}000000',{at},{int(at == 3)},5);\n"
        f"INSERT INTO `text` VALUES ({at},{text},'{flags}');\n"
        for at, (text, flags) in enumerate(rows, 1)
    )
    outcome = load(TABLES + dump.encode() + b"INSERT INTO `text` VALUES (9,'planted too','');\n", "--text")
    assert texts(home) == {1: "plain", 2: "Größe", 6: "Größe"}
    assert ("lacks the text of 3 revisions" in outcome.err, b"planted" in all_text_under(home.root)) == (True, False)


@pytest.mark.parametrize(
    ("file", "options", "words"),
    [("pages-meta-history", [], "Load it with --text"), ("stub-meta-history", ["--text"], "this source has no texts")],
)
def test_the_option_is_named_where_it_would_help_and_explained_where_it_cannot(home, load, file, options, words):
    outcome = load(WIKIS / f"epsilonwiki/{file}.xml.gz", *options)
    assert (outcome.status, outcome.err.count(words), texts(home)) == (0, 1, {})

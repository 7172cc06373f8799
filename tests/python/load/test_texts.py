"""Of a text, only its redirect's target is kept."""

import zlib

import pytest
from fixtures import WIKIS, all_text_under, stored

from mwhistory.load.loader import Request, load

TABLES = """
CREATE TABLE `page` (`page_id` int, `page_namespace` int, `page_title` blob, `page_is_redirect` int, `page_latest` int);
CREATE TABLE `revision` (`rev_id` int, `rev_page` int, `rev_timestamp` blob, `rev_text_id` int, `rev_deleted` int);
CREATE TABLE `text` (`old_id` int, `old_text` blob, `old_flags` blob);
"""
UNKNOWN = "unknown"


def packed(text):
    packer = zlib.compressobj(wbits=-15)
    return packer.compress(text) + packer.flush()


def targets(home):
    return {each["rt_rev_id"]: each["rt_title"] for each in stored(home).get("revision_targets", [])}


def test_rows_of_every_kind(home, tmp_path):
    rows = [
        ("#WEITERLEITUNG [[zoë]] planted".encode(), "utf-8", 0, "Zoë"),
        (packed(b"#REDIRECT [[A]]" + b" planted" * 9_000), "utf-8,gzip", 0, "A"),
        (b"#REDIRECT [[Zo\xeb]]", "", 0, "Zoë"),
        (b"A planted [[link]]", "utf-8", 0, None),
        (b"", "utf-8", 0, None),
        (b"#REDIRECT [[Planted]]", "utf-8", 1, UNKNOWN),
        (b"#DOORVERWIJZING [[Planted]]", "utf-8", 0, UNKNOWN),
        (b"DB://cluster1/5", "utf-8,gzip,external", 0, UNKNOWN),
        (b'O:15:"HistoryBlobStub"', "object", 0, UNKNOWN),
        (b"\xff damaged", "gzip", 0, UNKNOWN),
    ]
    sql = TABLES + "INSERT INTO `page` VALUES (1,0,'Heron',1,1);\n"
    for key, (text, flags, hidden, _) in enumerate(rows, 1):
        sql += f"INSERT INTO `revision` VALUES ({key},1,'20241201000000',{key + 50},{hidden});\n"
        sql += f"""INSERT INTO `text` VALUES ({key + 50},{f"0x{text.hex()}" if text else "''"},'{flags}');\n"""
    (tmp_path / "dump").write_text(sql)
    load(home, Request([str(tmp_path / "dump")], "w"))
    assert [targets(home).get(key, UNKNOWN) for key in range(1, len(rows) + 1)] == [each[-1] for each in rows]
    assert b"planted" not in all_text_under(home.root).lower()


@pytest.mark.parametrize("name", ["modern.sql.gz", "pages-meta-history.xml.gz"])
def test_todays_targets_are_those_that_mediawiki_stored(home, name):
    load(home, Request([str(WIKIS / "epsilonwiki/modern.sql.gz")], "truth"))
    load(home, Request([str(WIKIS / "epsilonwiki" / name)], "w"))
    found = {each.pop("rt_rev_id"): [*each.values()] for each in stored(home)["revision_targets"]}
    truth = stored(home, "truth")
    stated = {
        each["rd_from"]: [
            each["rd_namespace"],
            each["rd_title"],
            each["rd_fragment"] or None,
            each["rd_interwiki"] or None,
        ]
        for each in truth["redirect"]
    }
    read = {each["page_id"]: found.get(each["page_latest"], [None] * 4) for each in truth["page"]}
    assert {key: target for key, target in read.items() if target[1] is not None} == stated

import hashlib
from itertools import permutations

import pytest
from fixtures import WIKIS, all_text_under

from mwhistory.load.xml.characters import allowed
from mwhistory.load.xml.contents import base36_sha1, in_base36

EMPTY_SHA1 = "phoiac9h4m842xq45sp7s6u21eteeq1"
SITE = """<siteinfo><dbname>{}</dbname><namespaces><namespace key="0"/>
    <namespace key="1">Diskussion</namespace></namespaces></siteinfo>"""
AUTHOR = "<contributor><username>Mira</username><id>5</id></contributor>"


def revision(number, inside="<text>planted é</text>", author=AUTHOR):
    parent = f"<parentid>{number - 1}</parentid>" * (number > 1)
    return (
        f"<revision><id>{number}</id>{parent}<timestamp>2020-01-0{number}T00:00:00Z</timestamp>"
        f"{author}{inside}</revision>"
    )


def page(*revisions, title="Diskussion:Blue Heron", head="<ns>1</ns><id>7</id>"):
    return f"<page><title>{title}</title>{head}{''.join(revisions)}</page>"


def export(*pages, wiki="w"):
    site = SITE.format(wiki) if wiki else ""
    return f'<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/">{site}{"".join(pages)}</mediawiki>'.encode()


CLEAN = export(page(revision(1), revision(2)))
UNTIDY = {
    "twice": [export(page(revision(1), revision(2)) * 2)],
    "in pieces": [export(page(revision(1)), page(revision(2)))],
    "in parts": [export(page(revision(1))), export(page(revision(2)))],
    "no siteinfo": [export(page(revision(1), revision(2)), wiki=None)],
    "no ns": [export(page(revision(1), revision(2), head="<id>7</id>"))],
    "extension": [
        export(page(revision(1), "<thread><id>9</id><page>1</page><revision>x</revision></thread>", revision(2)))
    ],
    "utf-16": [('<?xml version="1.0" encoding="UTF-16"?>\r\n' + CLEAN.decode()).encode("utf-16")],
    "latin-1": [('\n<?xml version="1.0" encoding="ISO-8859-1"?>' + CLEAN.decode()).encode("latin-1")],
}


def test_sizes_and_hashes_come_from_the_text_which_is_not_kept(home, tables):
    loaded = tables(export(page(revision(1), revision(2, "<text/>"), revision(3, '<text id="4"/>'))))
    assert [(row["rev_len"], row["rev_sha1"]) for row in loaded["revision"]] == [
        (10, base36_sha1("planted é")),
        (0, EMPTY_SHA1),
        (None, None),
    ]
    assert b"planted" not in all_text_under(home.root)


@pytest.mark.parametrize("way", UNTIDY)
def test_an_untidy_export_gives_what_a_clean_one_does(tables, way):
    assert tables(*UNTIDY[way]) == tables(CLEAN)


def test_a_colon_does_not_make_a_namespace_and_an_unlisted_one_is_learnt(tables):
    pages = (
        page(revision(1), title="Help: A Film", head="<ns>0</ns><id>1</id>"),
        page(revision(2), title="Portal:Birds", head="<ns>100</ns><id>2</id>"),
    )
    loaded = tables(export(*pages))
    assert [(row["page_namespace"], row["page_title"]) for row in loaded["page"]] == [
        (0, "Help:_A_Film"),
        (100, "Birds"),
    ]
    assert loaded["namespace"][-1]["local_name"] == "Portal"


def test_slots_add_up(tables):
    slots = '<text bytes="3" sha1="aaa"/><content><role>mediainfo</role><text bytes="4" sha1="bbb"/></content>'
    (row,) = tables(export(page(revision(1, slots))))["revision"]
    assert (row["rev_len"], row["rev_sha1"]) == (7, base36_sha1("aaabbb"))


def test_hidden_parts_and_imported_names(tables):
    hidden = revision(
        1, '<comment deleted="deleted"/><text bytes="-1" deleted="deleted"/><sha1/>', '<contributor deleted="deleted"/>'
    )
    loaded = tables(export(page(hidden, revision(2, author=AUTHOR.replace(">5<", ">0<")))))
    assert [
        (row["rev_deleted"], row["rev_user"], row["rev_user_text"], row["rev_len"]) for row in loaded["revision"]
    ] == [(7, None, None, None), (0, 0, "Mira", 10)]
    assert "user" not in loaded


def test_only_latest_revisions_get_a_warning(load):
    assert "only the latest revision" in load(export(page(revision(3)))).err
    assert "only the latest revision" not in load(CLEAN).err


def test_tables_beside_the_export_are_joined_in(tables):
    sql = b"""CREATE TABLE `page` (`page_id` int, `page_namespace` int, `page_title` blob, `page_is_redirect` int);
        INSERT INTO `page` VALUES (7,1,'Blue_Heron',1);"""
    groups = (
        b"CREATE TABLE `user_groups` (`ug_user` int, `ug_group` blob); INSERT INTO `user_groups` VALUES (5,'sysop');"
    )
    loaded = tables(CLEAN, sql, groups)
    assert [row["page_is_redirect"] for row in loaded["page"]] == [True]
    assert (loaded["user_groups"][0]["ug_group"], loaded["wiki"][0]["has_groups"]) == ("sysop", True)


def test_a_real_export_has_the_rows_of_its_database(tables):
    from_xml, from_sql = tables(*sorted(WIKIS.glob("betawiki/*.xml.gz"))), tables(WIKIS / "betawiki/modern.sql.gz")

    def shown(loaded):
        return {
            (row["rev_id"], row["rev_page"], row["rev_timestamp"], row["rev_len"], row["rev_sha1"])
            for row in loaded["revision"]
            if not row["rev_deleted"]
        }

    assert from_xml["page"] == from_sql["page"]
    assert shown(from_xml) == shown(from_sql)


def test_entities_are_never_expanded(refusal, tables, tmp_path):
    (secret := tmp_path / "secret").write_text("planted")
    doctype = f'<!DOCTYPE mediawiki [<!ENTITY x SYSTEM "{secret.as_uri()}">]>'.encode()
    assert "DOCTYPE" in refusal(doctype + CLEAN.replace(b"Mira", b"&x;"))


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        ([CLEAN[:-30]], "cut short"),
        ([CLEAN.replace(b"</title>", b"</titel>")], "not well-formed"),
        ([CLEAN.replace(b"<id>2</id>", b"")], "with no <id>"),
        ([CLEAN.replace(b"2020-01-02", b"yesterday")], "malformed value"),
        ([export(page("<a>" * 5_000 + "</a>" * 5_000))], "depth"),
        ([export()], "no revision and no log item"),
        ([CLEAN, export(page(revision(3)), wiki="other")], "is of the wiki other"),
        ([CLEAN, WIKIS / "alphawiki/modern.sql.gz"], "give `revision` twice"),
        ([CLEAN.replace(b"Heron", "Héron".encode("cp1252"))], "<title> is not valid UTF-8"),
        ([b"<feed/>"], "not a MediaWiki export"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_exports_are_refused(refusal, sources, cause):
    assert cause in refusal(*sources)


def log_item(number, kind, title, params="", day=9):
    log_type, action = kind.split("/")
    return (
        f"<logitem><id>{number}</id><timestamp>2020-01-0{day}T00:00:00Z</timestamp><type>{log_type}</type>"
        f"<action>{action}</action><logtitle>{title}</logtitle><params>{params}</params></logitem>"
    )


def titles(loaded):
    return {row["page_id"]: row["page_title"] for row in loaded.get("page", [])}


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (b"&#55296;&#57143;", "\U00010337".encode()),
        (b"a\x01\0", b"a\x01\0"),
        (b"&#1;&#x1F;&#60;", b"\x01\x1f<"),
        (b"\xe9", b"\xe9"),
    ],
)
def test_forbidden_characters_in_the_text_keep_its_size_and_hash(tables, written, meant):
    (row,) = tables(export(page(revision(1, "<text>?</text>"))).replace(b"?", written))["revision"]
    assert (row["rev_len"], row["rev_sha1"]) == (len(meant), in_base36(hashlib.sha1(meant).hexdigest()))
    text = b"<a>" + written + "é€".encode()
    assert {b"".join(allowed(iter([text[:at], text[at:]]))).replace(b";&#", b"") for at in range(len(text))} == {
        b"".join(allowed(iter([text]))).replace(b";&#", b"")
    }


def test_a_hexadecimal_hash_becomes_mediawikis(tables):
    stated = f'<text bytes="0"/><sha1>{hashlib.sha1().hexdigest()}</sha1>'
    assert tables(export(page(revision(1, stated))))["revision"][0]["rev_sha1"] == EMPTY_SHA1


@pytest.mark.parametrize(
    ("inside", "is_redirect"),
    [
        ("<text>#weiterleitung:[[Reiher]]</text>", True),
        ("<text>#ПЕРЕНАПРАВЛЕНИЕ [[Цапля]]</text>", True),
        ("<text>#Birds [[Heron]]</text>", False),
        ("<model>css</model><text>#REDIRECT [[Heron]]</text>", False),
    ],
)
def test_the_text_tells_a_redirect_in_a_file_that_marks_none(tables, inside, is_redirect):
    pages = [page(revision(1), revision(2, inside))]
    assert tables(export(*pages))["page"][0]["page_is_redirect"] is is_redirect
    pages.append(page(revision(3), title="Egret", head="<ns>0</ns><id>8</id><redirect/>"))
    assert [row["page_is_redirect"] for row in tables(export(*pages))["page"]] == [False, True]


def test_the_newest_file_wins_whatever_the_order(tables):
    hidden = revision(1, author='<contributor deleted="deleted"/>')
    files = [
        CLEAN,
        export(page(hidden, revision(3, author=AUTHOR.replace("Mira", "Mira K")), title="Diskussion:Egret")),
    ]
    for order in permutations(files):
        loaded = tables(*order)
        assert (titles(loaded), loaded["user"][0]["user_name"]) == ({7: "Egret"}, "Mira K")
        assert [row["rev_deleted"] for row in loaded["revision"]] == [4, 0, 0]


def test_a_newer_log_moves_deletes_and_renames(tables):
    other = page(revision(3), title="Spam", head="<ns>0</ns><id>8</id>")
    log = [
        log_item(1, "move/move", "Diskussion:Blue Heron", "Diskussion:Egret"),
        log_item(2, "delete/delete", "Diskussion:Egret"),
        log_item(3, "delete/restore", "Diskussion:Egret"),
        log_item(4, "delete/delete", "Spam"),
        log_item(5, "renameuser/renameuser", "User:Mira", "Mira K"),
    ]
    loaded = tables(export(*log), export(page(revision(1), revision(2)), other))
    assert (titles(loaded), loaded["user"][0]["user_name"]) == ({7: "Egret"}, "Mira K")
    assert [(row["ar_rev_id"], row["ar_page_id"], row["ar_title"]) for row in loaded["archive"]] == [(3, 8, "Spam")]


@pytest.mark.parametrize(
    ("target", "right"), [("Heron", {7: "Heron", 8: "Egret"}), ("Crane", {7: "Heron", 8: "Crane"})]
)
def test_a_move_logged_a_second_after_the_newest_revision_is_done_once(tables, target, right):
    pages = (
        page(revision(1), title="Heron", head="<ns>0</ns><id>7</id>"),
        page(revision(2), title="Egret", head="<ns>0</ns><id>8</id>"),
    )
    move = log_item(1, "move/move", "Egret", target, day=2).replace("00:00:00", "00:00:01")
    assert titles(tables(export(move), export(*pages))) == right


def test_a_newer_page_table_has_the_titles_and_lacks_the_deleted(tables):
    sql = b"INSERT INTO page (page_id, page_namespace, page_title, page_latest) VALUES (7,1,'Egret',4);"
    loaded = tables(sql, export(page(revision(1), revision(2)), page(revision(3), title="Spam", head="<id>8</id>")))
    assert (titles(loaded), len(loaded["archive"])) == ({7: "Egret"}, 1)


def test_a_log_alone_gets_a_warning(load):
    assert "has no revisions" in load(export(log_item(1, "delete/delete", "Spam"))).err

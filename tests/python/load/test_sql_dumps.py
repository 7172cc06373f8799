import bz2
import gzip
import io
import json
import lzma
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import py7zr
import pytest
from fixtures import MWHISTORY, WIKIS, all_text_under, stored, unpacked
from servers import wait_until

from mwhistory.system.decoding.streams import zstd

DUMP = unpacked("alphawiki/modern.sql.gz")
SITEINFO = unpacked("betawiki/siteinfo.json.gz")
TINY = b"""
CREATE TABLE `page` (`page_id` int, `page_namespace` int, `page_title` varbinary(255), PRIMARY KEY (`page_id`));
CREATE TABLE `revision` (`rev_id` int, `rev_page` int, `rev_timestamp` binary(14), `rev_comment` blob DEFAULT ',(');
INSERT INTO `page` VALUES (1,0,'NULL');
INSERT INTO `revision` VALUES (1,1,'20200304050607','cut \xc3');
"""


def archived(kind, dump):
    """A backup of a whole installation."""
    files = {
        "README": b"# It's the wiki",
        "db/wiki.dump": dump,
        "images/a.sql": b"INSERT INTO `page` VALUES (",
        "e": b"",
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files.items():
            (path := Path(folder, "wiki", name)).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        return Path(shutil.make_archive(f"{folder}/backup", kind, f"{folder}/wiki")).read_bytes()


def seven_zipped(**members):
    with py7zr.SevenZipFile(packed := io.BytesIO(), "w", filters=[{"id": py7zr.FILTER_LZMA2, "preset": 0}]) as archive:
        for name, data in members.items():
            archive.writestr(data, name)
    return packed.getvalue()


PACKERS = {
    "gzip": lambda data: gzip.compress(data[:999], 1) + gzip.compress(data[999:], 1),
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstd.compress,
    "zip": lambda data: archived("zip", data),
    "tar": lambda data: archived("tar", data),
    "tar.gz of a gzip": lambda data: archived("gztar", gzip.compress(data, 1)),
    "CR line ends": lambda data: data.replace(b"\n", b"\r"),
    "7z": lambda data: seven_zipped(titles=b"Heron\n", dump=data),
}
SAVED_AS = PACKERS | {
    "bom": lambda data: b"\xef\xbb\xbf" + data,
    "powershell": lambda data: data.decode().replace("\n", "\r\n").encode("utf-16"),
    "powershell in code page 850": lambda data: data.decode("cp850").encode("utf-16"),
    "powershell 7 in code page 437": lambda data: data.decode("cp437").encode(),
    "iconv from latin1": lambda data: data.decode("latin1").encode(),
    "heidisql": lambda data: data.replace(b"SQL_MODE=@OLD_SQL_MODE", b"SQL_MODE=IFNULL(@OLD_SQL_MODE, '')").replace(
        b"-- Dump completed", b"--"
    ),
    "prefix": lambda data: re.sub(rb"(TABLE|INTO|TABLES|EXISTS) `", rb"\1 `mw_", data),
    "warning": lambda data: (
        b"mysqldump: [Warning] Using a password on the command line interface can be insecure.\n" + data
    ),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_dump_as_people_save_it_gives_the_same_tables(tables, way):
    clean = tables(DUMP)
    assert (len(clean["revision"]), len(clean["archive"]), len(clean["logging"])) == (2397, 671, 1572)
    assert tables(SAVED_AS[way](DUMP)) == clean


def test_the_source_tells_wiki_and_snapshot(home, mwhistory):
    outcome = mwhistory("load", WIKIS / "alphawiki/november.sql.gz")
    assert "Loaded alphawiki into snapshot 2024-11" in outcome.out
    assert "No siteinfo" in outcome.err


def test_a_title_called_null_and_a_comment_cut_inside_a_character(tables):
    loaded = tables(TINY)
    assert (loaded["page"][0]["page_title"], loaded["revision"][0]["rev_comment"]) == ("NULL", "cut \ufffd")


def test_only_text_in_another_encoding_gets_a_warning(load):
    assert "not valid UTF-8" not in load(TINY).err
    assert "not valid UTF-8" in load(TINY.replace(b"cut", "café".encode("cp1252"))).err


def test_siteinfo_in_both_format_versions_gives_the_same_namespaces(tables):
    query = json.loads(SITEINFO)["query"]
    query["namespaces"] = {
        key: {"id": each["id"], "name": each["*"], "canonical": each.get("canonical"), "content": "content" in each}
        for key, each in query["namespaces"].items()
    }
    query["namespacealiases"] = [{"id": each["id"], "alias": each["*"]} for each in query["namespacealiases"]]
    first = tables(TINY, "--siteinfo", SITEINFO)["namespace"]
    assert next(each for each in first if each["namespace"] == 2)["aliases"] == ["Benutzerin"]
    assert tables(TINY, gzip.compress(json.dumps({"query": query}).encode("utf-16")))["namespace"] == first


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (gzip.compress(b" \n"), "is empty"),
        (b"<!DOCTYPE html><title>502 Bad Gateway</title>", "HTML page"),
        (b"Heron\nEgret\n", "is not a mysqldump"),
        (
            DUMP[: DUMP.index(b"INTO `revision`") + 9_000],
            "ends inside an INSERT into `revision` (line",
        ),
        (DUMP[: DUMP.index(b"-- Table structure for table `actor`")], "cut short"),
        *((pack(DUMP)[:50_000], "cut short") for name, pack in PACKERS.items() if "CR" not in name),
        (DUMP.decode("cp1253", "replace").encode("utf-16"), "PowerShell"),
        (DUMP.decode("cp932", "replace").encode("utf-16"), "PowerShell"),
        (TINY.replace(b"'20200304050607'", b"'04.03.2020'"), "no valid time or no page in 1 of its 1 revisions"),
        (TINY.replace(b"`revision`", b"`other`"), "no `revision` table"),
        (TINY.replace(b"`page`", b"`other`"), "no `page` table"),
        (re.sub(rb"CREATE.*\n", b"", TINY), "--no-create-info"),
        (TINY.replace(b"(1,0,", b"('one',0,"), "page_id that is not a whole number"),
        (TINY.replace(b"cut ", b"x" * (5 << 20)), "rev_comment over 4 MiB"),
        (TINY + re.sub(rb"`(page|revision)`", rb"`de_\1`", TINY), "more than one wiki"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_by_name_and_cause(refusal, content, cause):
    message = refusal(content)
    assert "file0.dat" in message
    assert cause in message


def test_a_missing_file_two_wikis_and_a_false_siteinfo_are_refused(refusal):
    assert "nowhere.sql does not exist" in refusal("nowhere.sql")
    assert "more than one wiki: `alphawiki.*` and `betawiki.*`" in refusal(DUMP, WIKIS / "betawiki/modern.sql.gz")
    assert "Load each wiki by itself" in refusal(TINY, TINY + b" ")
    assert "not a siteinfo" in refusal(TINY, "--siteinfo", b'{"error": {"code": "readapidenied"}}')


def test_one_of_two_wikis_can_be_chosen_by_its_prefix(tables):
    both = TINY + re.sub(rb"`(page|revision)`", rb"`de_\1`", TINY).replace(b"'NULL'", b"'Reiher'")
    assert tables(both, "--table-prefix", "de_")["page"][0]["page_title"] == "Reiher"


def test_a_failed_or_killed_reload_leaves_the_earlier_load_whole(home, load, tables):
    earlier = tables(TINY)
    assert load(DUMP[:400_000]).status == 2
    command = [*MWHISTORY, "load", "/dev/stdin", "--wiki", "w", "--snapshot", "2024-12"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        process.stdin.write(DUMP[:-500])
        wait_until(lambda: f"process {process.pid}" in (home.root / "lock-holder.txt").read_text())
        assert f"in use by process {process.pid}" in load(TINY).err
        process.kill()
    assert stored(home) == earlier
    assert len(tables(DUMP)["page"]) == 497
    assert len(list(home.root.glob("raw/*"))) == 1


def test_secrets_and_page_text_are_never_written(home, tables):
    tables(
        TINY
        + b"""CREATE TABLE `user` (`user_id` int, `user_name` blob, `user_password` blob,
            `user_email` blob, `user_token` blob);
        INSERT INTO `user` VALUES (1,'Kept name','planted-hash','planted@example.org','planted-token');
        CREATE TABLE `text` (`old_id` int, `old_text` blob); INSERT INTO `text` VALUES (1,'planted text');"""
    )
    everything = all_text_under(home.root)
    assert b"Kept name" in everything
    assert b"planted" not in everything


def test_a_home_of_a_later_format_is_left_alone(home, load, tables):
    tables(TINY)
    assert json.loads((home.root / "format.json").read_text()) == {"format_version": 1}
    (home.root / "format.json").write_text('{"format_version": 2}')
    outcome = load(TINY)
    assert outcome.status == 2
    assert "Upgrade mwhistory" in outcome.err


def test_prefixes_are_learnt_from_where_moved_pages_are(tables):
    moves = ["Benutzerin:Eva", "Portal:Birds", "Portal talk:Birds", "Voyage:Two", "Vorlage:Lost"]
    rows = ",".join(f"(0,'move','Old','{target}')" for target in moves)
    loaded = tables(
        TINY
        + f"""INSERT INTO `page` VALUES (2,2,'Eva'),(3,3,'Eva'),(4,100,'Birds'),(5,101,'Birds'),(6,0,'Voyage:Two'),
            (7,102,'Two');
        INSERT INTO logging (log_namespace, log_type, log_title, log_params) VALUES {rows};""".encode()
    )
    learnt = {
        row["namespace"]: row["aliases"] or row["local_name"]
        for row in loaded["namespace"]
        if row["aliases"] or row["namespace"] > 15
    }
    assert learnt == {2: ["Benutzerin"], 100: "Portal", 101: "Portal talk"}


@pytest.mark.parametrize(
    ("stated", "temporary"),
    [({"matchPatterns": ["*Guest $1", "~2$1"]}, ["*Guest 7", "~2025-1"]), ({"enabled": False}, [])],
)
def test_a_siteinfo_states_the_names_of_temporary_accounts(tables, stated, temporary):
    siteinfo = json.dumps({"query": json.loads(SITEINFO)["query"] | {"autocreatetempuser": stated}}).encode()
    pattern = tables(TINY, siteinfo)["wiki"][0]["temporary_names"]
    assert [name for name in ("*Guest 7", "Guest 7", "~2025-1", "~Tilde") if re.search(pattern, name)] == temporary


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar"])
def test_an_archive_that_is_cut_is_refused(refusal, kind):
    whole = archived(kind, TINY)
    for size in (len(whole.rstrip(b"\0")) - 9, min(len(whole) // 2, 1_024)):
        assert "cut short" in refusal(whole[:size])


def test_a_type_of_log_that_is_withheld_is_noticed(home, load):
    outcome = load(
        unpacked("alphawiki/modern.sql.gz").replace(b",'move','move", b",'x','x").replace(b",'delete',", b",'x',")
    )
    assert [f"no entry of type `{each}`" in outcome.err for each in ("move", "delete", "newusers")] == [
        True,
        True,
        False,
    ]
    (wiki,) = stored(home)["wiki"]
    assert (wiki["has_move_log"], wiki["has_delete_log"], wiki["has_rights_log"]) == (False, False, True)

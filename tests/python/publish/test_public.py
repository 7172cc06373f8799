"""Whatever is private holds the word `planted`, which must be in no byte that the public gets."""

import bz2
import json
import re
import shutil

import pytest
from builds import TABLES
from fixtures import all_text_under
from projects import built, copy_project
from sites import crawled

from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads, write_loads
from mwhistory.load.loader import Request, load
from mwhistory.system.errors import Failure
from mwhistory.system.reporting import Reporter
from mwhistory.web.latest import Latest

DUMP = (
    TABLES.replace("`rev_sha1` blob", "`rev_sha1` blob, `rev_deleted` int").replace(
        "`ar_page_id` int", "`ar_page_id` int, `ar_comment` blob, `ar_text_id` int"
    )
    + """
CREATE TABLE `text` (`old_id` int, `old_text` blob, `old_flags` blob);
INSERT INTO `text` VALUES (1,'#REDIRECT [[Planted deleted target]]','');
INSERT INTO `page` VALUES (1,0,'Heron',0),(3,0,'Draft',1);
INSERT INTO `user` VALUES (5,'Mira','20050101000000'),(6,'Planted account','20050101000000');
INSERT INTO `ipblocks` VALUES (6,'20050301000000','infinity',1);
INSERT INTO `revision` VALUES (1,1,0,'20050102000000',5,'Mira','begun',9,'',0),
    (2,1,1,'20050103000000',6,'Planted account','planted hidden summary',9,'',14),
    (6,3,0,'20050107000000',5,'Mira','moved [[Draft]] to [[Planted suppressed]]',9,'',0);
INSERT INTO `archive` VALUES (0,'Spam','20050104000000',5,'Mira',3,2,'planted deleted summary',1),
    (0,'Planted_suppressed','20050106000000',0,'192.0.2.77',4,4,'planted',2),
    (0,'Planted_suppressed','20050107000000',5,'Mira',5,4,'planted',3);
INSERT INTO `logging` VALUES (1,'delete','delete','20050105000000',6,'Planted account',0,'Spam','planted why','',6),
    (2,'move','move','20050107000000',5,'Mira',0,'Draft','to planted','Planted suppressed',0),
    (3,'move','move','20050108000000',5,'Mira',0,'Planted_suppressed','planted','a:1:{planted',0),
    (4,'suppress','delete','20050109000000',5,'Mira',0,'Planted_suppressed','planted','',0),
    (5,'move','move','20050110000000',5,'Mira',0,'Planted_hidden','','planted target',1),
    (6,'block','block','20050111000000',5,'Mira',2,'Mira','planted reason','planted duration',2),
    (7,'suppress','block','20050301000000',5,'Mira',2,'Planted_account','planted','infinite',0),
    (8,'newusers','create','20050101000000',6,'Planted account',2,'Planted_account','','6',5),
    (9,'delete','restore','20050112000000',5,'Mira',0,'Unknown','unlinked','',0),
    (10,'protect','protect','20050107120000',5,'Mira',0,'Planted_suppressed','planted [edit=sysop]','',0),
    (11,'protect','protect','20050113000000',5,'Mira',0,'Planted_suppressed','planted [create=sysop]','',0),
    (12,'protect','protect','20050114000000',6,'Planted account',0,'Heron','planted why','[edit=sysop]',6);
"""
)


@pytest.fixture(scope="module")
def private(tmp_path_factory):
    """A wiki vanished from the published snapshot, and a later snapshot with a new wiki was refused."""
    folder = tmp_path_factory.mktemp("planted")
    home, dump = Home(folder / "home"), folder / "planted.sql"
    dump.write_text(DUMP)
    for wiki, snapshot in (("w", "2024-10"), ("planted_gone", "2024-10"), ("w", "2024-11"), ("planted_new", "2024-12")):
        load(home, Request([str(dump)], wiki, snapshot))
    loads = read_loads(home, "2024-11")
    loads["w"].warnings.append("The database planted_db has other tables.")
    write_loads(home, "2024-11", loads)
    built(home, "2024-10")
    built(home, "2024-11", accepted_reason="planted note")
    with pytest.raises(Failure, match="is refused"):
        built(home, "2024-12")
    return home


@pytest.fixture
def ask(private, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(private.root))
    return mwhistory


def every_view(home, is_public):
    starts = ["/w/at/2005-01-07?since=2005", "/w/at/now?users=1", "/w/page/Spam", "/search?q=lan", "/w/edits?deleted=1"]
    return crawled(home, is_public, starts + [f"/w/events?figure={each}" for each in ("moves", "deletions", "blocks")])


def secrets_in(text):
    return set(re.findall(r"(?i)planted.{0,9}|192\.0\.2\.77", text))


def test_no_view_shows_it(private):
    public, whole = every_view(private, True), every_view(private, False)
    assert len(public) > 40
    assert {address: secrets_in(text) for address, text in public.items() if secrets_in(text)} == {}
    for marker in (
        "planted deleted summary",
        "Planted deleted target",
        "planted note",
        "planted_db",
        "planted.sql",
        "planted_gone",
    ):
        assert marker in "".join(whole.values())


@pytest.mark.parametrize("kind", ["report", "parquet", "csv", "tsv"])
def test_no_file_holds_it(ask, tmp_path, kind):
    found = []
    for name, options in (("public", ["--public"]), ("whole", [])):
        folder = tmp_path / name
        command = ["report", folder / "r.html"] if kind == "report" else ["export", folder, "--format", kind]
        assert ask(*command, *options).status == 0
        unpacked = b"".join(bz2.decompress(each.read_bytes()) for each in folder.rglob("*.bz2"))
        found.append(secrets_in((all_text_under(folder) + unpacked).decode(errors="replace")))
    assert (found[0], bool(found[1])) == (set(), True)


@pytest.mark.parametrize("has_manifest", [True, False])
@pytest.mark.parametrize("earlier", ["parquet", "tsv"])
def test_a_public_export_does_not_lie_beside_a_private_one(ask, tmp_path, earlier, has_manifest):
    assert ask("export", tmp_path, "--format", earlier).status == 0
    if not has_manifest:
        (tmp_path / "manifest.json").unlink()
    before = all_text_under(tmp_path)
    outcome = ask("export", tmp_path, "--format", "csv", "--public")
    assert (outcome.status, "--force" in outcome.err, all_text_under(tmp_path) == before) == (2, True, True)
    assert ask("export", tmp_path, "--format", "csv", "--public", "--force").status == 0
    assert {each.suffix for each in tmp_path.rglob("*") if each.is_file()} == {".csv", ".json"}


def test_a_manifest_lists_every_file_of_ours(ask, tmp_path):
    for options in (["tsv", "--public"], ["csv", "--public"], ["parquet"], ["tsv", "--snapshot", "2024-10"], ["csv"]):
        assert ask("export", tmp_path, "--format", *options).status == 0
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert [(each["format"], each["snapshot"], each["is_public"]) for each in manifest["earlier_exports"]] == [
        ("tsv", "2024-10", False),
        ("parquet", "2024-11", False),
        ("tsv", "2024-11", True),
    ]
    listed = [file for each in [*manifest["datasets"].values(), *manifest["earlier_exports"]] for file in each["files"]]
    assert sorted(tmp_path / each for each in [*listed, "manifest.json"]) == sorted(tmp_path.rglob("*.*"))


@pytest.mark.parametrize("changed", ["analyses", "macros", "filter"])
def test_a_kept_index_is_made_again_when_what_it_is_made_by_changes(private, tmp_path, monkeypatch, changed):
    def folder():
        with Latest(home, is_public=True) as latest:
            return latest.start(Reporter()).folder

    home = Home(shutil.copytree(private.root, tmp_path / "home"))
    monkeypatch.setattr("mwhistory.web.index.REVISIONS_WORTH_KEEPING", 0)
    monkeypatch.setattr("mwhistory.queries.project_sql.PROJECT_DIR", project := copy_project(tmp_path / "project"))
    assert (before := folder()) == folder()
    if changed == "filter":
        monkeypatch.setattr("mwhistory.queries.public.__file__", __file__)
    else:
        file = project / {"analyses": "analyses/editor_retention.sql", "macros": "macros/counting.sql"}[changed]
        file.write_text(file.read_text() + "\n")
    assert folder() != before

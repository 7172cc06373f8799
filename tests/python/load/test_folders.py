"""A folder with the dumps of many wikis."""

import gzip
import json
import os
import re
import shlex
import shutil

import pytest
from fixtures import ROOT, WIKIS
from projects import latest

from mwhistory.building.bots import read_bots
from mwhistory.home.load_records import read_loads


def export(database, site, year=2020, log=False):
    about = f"<dbname>{database}</dbname>" * bool(database) + f"<base>https://{site}/wiki/Main</base>" * bool(site)
    when = f"<timestamp>{year}-11-02T00:00:00Z</timestamp><contributor><username>Ann</username><id>1</id></contributor>"
    page = f"<page><title>A</title><ns>0</ns><id>1</id><revision><id>1</id>{when}<text>x</text></revision></page>"
    item = f"<logitem><id>1</id>{when}<type>upload</type><action>upload</action><logtitle>File:A</logtitle></logitem>"
    return f"<mediawiki><siteinfo>{about}<namespaces/></siteinfo>{item if log else page}</mediawiki>".encode()


def dump(database, *tables):
    rows = {
        "page": "(`page_namespace` int, `page_id` int)",
        "revision": "(`rev_page` int)",
        "user": "(`user_name` blob)",
    }
    return (
        f"-- Host: x    Database: {database}\n".encode()
        + "".join(f"CREATE TABLE `{each}` {rows[each]};\n" for each in tables).encode()
    )


def siteinfo(database, site):
    general = {"wikiid": database, "base": f"https://{site}/wiki/Main"}
    return json.dumps({"query": {"general": general, "namespaces": {"0": {"id": 0}}}}).encode()


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    return folder


def grouping(mwhistory, *sources):
    groups = {}
    for line in mwhistory("load", *sources, "--dry-run").out.splitlines()[1:]:
        groups.setdefault(line.split()[0], []).append(line.rpartition("/")[2])
    return groups


def test_files_are_grouped_by_site_or_else_by_database_and_name(home, mwhistory, tmp_path):
    folder = lay_out(
        tmp_path / "dumps",
        {
            "a.org-20240101-wikidump/a.org-20240101-history.xml": export("my_wiki", "a.org"),
            "a.org-20240101-wikidump/siteinfo.json": siteinfo("my_wiki", "a.org"),
            "a.org-20240101-wikidump/a.org-20240101-titles.txt": b"A",
            "a.org-20240101-wikidump/images/drawing.xml": b"<svg/>",
            "b.xml": export("my_wiki", "b.org/team"),
            "logs/of-b.xml.gz": export("my_wiki", "b.org/team", log=True),
            "xxwiki/xxwiki-20240101-stub-meta-history1.xml.gz": export("xxwiki", "xx.example"),
            "xxwiki/xxwiki-20240101-page.sql.gz": dump("xxwiki", "page"),
            "xxwiki/xxwiki-20240101-abstract.xml.gz": b"<feed/>",
            "old-20070101-history.xml": export(None, None),
            "old-20070101-logging.xml": export(None, None, log=True),
            "one.sql": dump("wikidb", "page", "revision"),
            "two.sql": dump("wikidb", "page", "revision"),
        },
    )
    assert grouping(mwhistory, folder) == {
        "a.org": ["a.org-20240101-history.xml", "siteinfo.json"],
        "b.org_team": ["b.xml", "of-b.xml.gz"],
        "old": ["old-20070101-history.xml", "old-20070101-logging.xml"],
        "one": ["one.sql"],
        "two": ["two.sql"],
        "xxwiki": ["xxwiki-20240101-page.sql.gz", "xxwiki-20240101-stub-meta-history1.xml.gz"],
    }
    assert not home.root.exists()


def test_a_list_of_files_is_many_wikis_and_a_wiki_keeps_its_name(home, mwhistory, tmp_path):
    files = {
        "a.xml": export("my_wiki", "a.org"),
        "b.xml": export("bwiki", "b.org"),
        "c.xml": export("my_wiki", "c.org"),
    }
    folder = lay_out(tmp_path / "dumps", files)
    assert mwhistory("load", folder / "a.xml", folder / "b.xml").status == 0
    assert mwhistory("load", folder).status == 0
    assert {wiki: each.site for wiki, each in read_loads(home, "2020-11").items()} == {
        "my_wiki": "a.org", "bwiki": "b.org", "c.org": "c.org",
    }  # fmt: skip
    assert mwhistory("load", folder, "--wiki", "w").status == 2


def test_a_bad_file_stops_nothing_and_its_wiki_keeps_the_last_good_load(home, mwhistory, tmp_path):
    folder = lay_out(tmp_path / "dumps", {"a.xml": export("a", "a.org", 2007), "b.xml.gz": export("b", "b.org")})
    assert mwhistory("run", folder).status == 0
    record = home.record("published", "2020-11").read_bytes()
    again = mwhistory("run", folder)
    assert ("2 wikis have not changed" in again.out, "stays as it is published" in again.out) == (True, True)
    assert (again.status, home.record("published", "2020-11").read_bytes()) == (0, record)
    lay_out(folder, {"c.xml": export("c", "c.org"), "d.xml": export("d", "d.org")[:-30]})
    os.truncate(folder / "b.xml.gz", 20)
    outcome = mwhistory("run", folder)
    assert (outcome.status, re.findall(r"(?m)^  (\w+): .* is cut short", outcome.err)) == (1, ["b", "d"])
    published = latest(home)
    assert {wiki: each["stale_since"] for wiki, each in published.publication.about.items()} == {
        "a": None,
        "b": "2020-11",
        "c": None,
    }
    assert [str(published.data_end(each).date()) for each in "ab"] == ["2007-11-02", "2020-11-02"]
    assert published.execute("select distinct months_later from editor_retention").fetchall() == [(0,)]
    outcome = mwhistory("status", "--check")
    assert (outcome.status, "b is stale" in outcome.err) == (1, True)


def test_the_study_in_the_manual_runs_as_written(home, mwhistory, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for wiki, names in {
        "alphawiki": ["modern.sql", "siteinfo.json"],
        "betawiki": ["stub-meta-history.xml", "pages-logging.xml"],
    }.items():
        (folder := tmp_path / "dumps" / wiki).mkdir(parents=True)
        for name in names:
            shutil.copy(WIKIS / wiki / f"{name}.gz", folder)
    page, names = (ROOT / "docs/study.md").read_text(), {}
    (tmp_path / "bots.txt").write_text(re.search(r"(?s)```text\n(.*?)```", page)[1] + "Admin\r\n", "utf-16")
    for line in re.findall(r"(?m)^mwhistory (.*)", page):
        assert (outcome := mwhistory(*shlex.split(line, comments=True))).status == 0, outcome.err
    for recipe in re.findall(r"(?s)```python\n(.*?)```", page):
        exec(recipe, names)
    assert {wiki for wiki, _ in names["survival"].index} == {"alphawiki", "betawiki"}
    assert (names["survival"].stayed.between(0, 1).all(), names["newcomers"].first_edit_at.dtype.kind) == (True, "M")
    assert latest(home).execute(
        "select distinct kind from edits where user_text = 'Admin' and wiki_db = 'betawiki'"
    ).fetchall() == [("bots",)]


@pytest.mark.parametrize("line", ["/(/", "{{ x }}"])
def test_a_bad_list_of_bots_is_refused_before_anything_is_loaded(home, mwhistory, tmp_path, line):
    (tmp_path / "bots.txt").write_text(f"Ann\n{line}\n")
    outcome = mwhistory("run", WIKIS / "miniwiki/modern.sql.gz", "--bots", tmp_path / "bots.txt")
    assert (outcome.status, "on line 2" in outcome.err, home.root.exists()) == (2, True, False)


def test_a_pasted_name_of_a_bot_is_spelled_as_mediawiki_stores_it(tmp_path):
    (tmp_path / "bots.txt").write_text("E\u0301gret\xa0the__tidy\n/^a_  b/\n", "utf-8")
    assert read_bots(tmp_path / "bots.txt") == ["\xc9gret the tidy", "/^a_  b/"]

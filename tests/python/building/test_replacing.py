"""What would replace published rows, through the real commands."""

import json
import re
import shlex
import shutil
import sqlite3
from contextlib import closing

import pytest
from projects import latest

from mwhistory.home.load_records import published_loads
from mwhistory.mediawiki.siteinfo import site_address
from mwhistory.mediawiki.times import today

MONTH = today()[:7]


def export(folder, revisions, wiki="w", base="https://w.example/wiki/Start", month="2024-03"):
    rows = "".join(
        f"<revision><id>{each}</id><timestamp>{month}-01T00:{each // 60:02}:{each % 60:02}Z</timestamp>"
        f"<contributor><ip>192.0.2.1</ip></contributor><text>{each}</text></revision>"
        for each in range(1, revisions + 1)
    )
    site = f"<siteinfo><dbname>{wiki}</dbname>{f'<base>{base}</base>' if base else ''}</siteinfo>"
    file = folder / f"{len(list(folder.glob('*.xml')))}.xml"
    file.write_text(f"<mediawiki>{site}<page><title>A</title><ns>0</ns><id>1</id>{rows}</page></mediawiki>")
    return file


def revisions_in(home):
    return latest(home).records("select count(revision_id) as n from mediawiki_history")[0]["n"]


def test_a_refresh_in_the_first_month_is_checked_and_a_refusal_loses_nothing(home, mwhistory, tmp_path):
    with closing(sqlite3.connect(file := tmp_path / "live.sqlite", isolation_level=None)) as db:
        db.executescript("""
            create table page (page_id int, page_namespace int, page_title text, page_is_redirect int);
            create table revision (rev_id int, rev_page int, rev_timestamp text, rev_user int, rev_user_text text);
            insert into page values (1, 0, 'A', 0);
        """)
        rows = [(each, f"{MONTH.replace('-', '')}0100{each // 60:02}{each % 60:02}") for each in range(1, 401)]
        db.executemany("insert into revision values (?, 1, ?, 0, '192.0.2.1')", rows)
        assert mwhistory("run", file, "--wiki", "w").status == 0
        db.execute("delete from revision where rev_id > 4")
    outcome = mwhistory("refresh")
    assert (outcome.status, "lost_revisions 396 of 400" in outcome.err, revisions_in(home)) == (1, True, 400)
    assert published_loads(home, MONTH)["w"].revisions == 400
    assert mwhistory("sql", "select count(*) from global_temp.revision").out.split()[-1] == "400"
    assert mwhistory("remove", "--unpublished", "--yes").status == 0
    (status,) = json.loads(mwhistory("status", "--verify", "--format", "json").out)
    assert (status["status"], status["wikis"][0]["revisions"], len([*home.root.glob("raw/*/*")])) == (
        "published",
        400,
        1,
    )


def test_a_poorer_dump_of_the_same_month_needs_accept_once(home, mwhistory, tmp_path):
    assert mwhistory("run", export(tmp_path, 400)).status == 0
    outcome = mwhistory("run", export(tmp_path, 40))
    assert (outcome.status, "against its earlier build" in outcome.err, revisions_in(home)) == (1, True, 400)
    assert (mwhistory("build", "--accept", "purged").status, revisions_in(home)) == (0, 40)
    assert len(list(home.root.glob("raw/*/*"))) == 1
    assert (mwhistory("build").status, latest(home).publication.accepted_reason) == (0, "purged")


def test_a_loss_that_was_accepted_against_the_reference_stays_accepted(home, mwhistory, tmp_path):
    assert mwhistory("run", export(tmp_path, 400)).status == 0
    assert mwhistory("run", export(tmp_path, 40), "--snapshot", "2024-04", "--accept", "purged").status == 0
    assert "although the check refused it: purged" in mwhistory("build").out
    assert mwhistory("run", export(tmp_path, 30), "--snapshot", "2024-04").status == 1


@pytest.mark.parametrize("month", ["2024-03", "2024-04"])
def test_another_site_of_the_same_name_replaces_none_unasked(home, mwhistory, tmp_path, month):
    assert mwhistory("load", export(tmp_path, 5, "my_wiki")).status == 0
    for base in (None, "http://www.w.example/w/index.php?title=Start"):
        assert mwhistory("load", export(tmp_path, 6, "my_wiki", base)).status == 0
    assert mwhistory("load", export(tmp_path, 7, "my_wiki", None)).status == 0
    other = export(tmp_path, 9, "my_wiki", "https://w.example/de/wiki/Start", month)
    outcome = mwhistory("load", other)
    assert (outcome.status, "--wiki my_wiki or --force" in outcome.err, "w.example/de" in outcome.err) == (
        2,
        True,
        True,
    )
    assert mwhistory("load", other, "--wiki", "my_wiki").status == 0
    assert mwhistory("load", export(tmp_path, 5, "my_wiki", month=month), "--force").status == 0


@pytest.mark.parametrize(
    ("url", "site"),
    [
        ("https://A.example:443/wiki/$1", "a.example"),
        ("http://a.example/w/index.php/$1", "a.example"),
        ("http://a.example/$1", "a.example"),
        ("http://a.example:8080/one/index.php?title=$1", "a.example:8080/one"),
        ("https://a.example/de/wiki/$1", "a.example/de"),
        (None, None),
    ],
)
def test_a_site_is_its_host_and_path(url, site):
    assert site_address(url) == site


def test_build_names_what_it_leaves_out_with_the_command_that_publishes_it(home, mwhistory, tmp_path):
    wikis = [f"w{month:02}" for month in range(1, 13)]
    for wiki in wikis:
        mwhistory("load", export(tmp_path, 3, wiki, f"https://{wiki}.example/wiki/A", f"2023-{wiki[1:]}"))
    said = mwhistory("build").err
    assert re.findall(r"(w\d\d) \(snapshot", said) == wikis[:11]
    outcome = mwhistory(*shlex.split(re.search(r"`mwhistory (refresh .*?)` publishes them", said)[1]))
    assert (outcome.status, "not published" in outcome.err, latest(home).publication.wikis) == (0, False, wikis)


def test_a_damaged_publication_is_not_replaced_unchecked(home, mwhistory, tmp_path):
    assert mwhistory("run", export(tmp_path, 9)).status == 0
    shutil.rmtree(home.root / latest(home).publication.parts["mediawiki_history"])
    outcome = mwhistory("run", export(tmp_path, 10))
    assert (outcome.status, "cannot be checked" in outcome.err) == (1, True)
    assert mwhistory(*shlex.split(re.search(r"mwhistory (build .*)", outcome.err)[1])).status == 0

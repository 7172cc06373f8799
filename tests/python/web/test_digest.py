"""`report --since`, and the nightly job."""

import re
import shlex
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import httpx
import pyarrow.parquet as pq
from fixtures import ROOT
from load.api.conftest import new_wiki, server_of_new_wikis  # noqa: F401
from lxml.html import fromstring
from markdown_it import MarkdownIt

from mwhistory.web.digest import Cell, Digest, Section
from mwhistory.web.markup import as_markdown, as_wikitext
from mwhistory.web.views import Links

HOSTILE = [
    "</nowiki>[[Category:X]] {{Delete}} ~~~~ __NOTOC__", "a | b || c\n|-\n* d", "<img src=x onerror=alert(1)> &amp;",
    "[x](https://evil.example) ![y](z) *b* `c` \\", "''a'' ISBN 0306406152 https://evil.example", "-1",
]  # fmt: skip
DIGEST = Digest(
    "oldwiki", "", [Section("S", ["A"], [[Cell(each, title)] for each in HOSTILE for title in (None, each)])]
)
SHOWN = [" ".join(each.split()) for each in HOSTILE for _ in range(2)]


def cells(page):
    return [each.text_content().strip().replace("\u2060", "").replace("\xa0", " ") for each in page.xpath("//td")]


def test_users_text_is_inert_in_markdown(many_wikis):
    markdown = "\n".join(as_markdown([DIGEST], Links(many_wikis, "oldwiki", {}, is_offline=True)))
    page = fromstring(MarkdownIt("commonmark").enable("table").render(markdown))
    assert (cells(page), page.xpath("//td/*")) == (SHOWN, [])


def test_users_text_is_inert_on_a_real_wiki(new_wiki):  # noqa: F811
    asked = {
        "action": "parse",
        "text": "\n".join(as_wikitext([DIGEST], None)),
        "pst": 1,
        "format": "json",
        "formatversion": 2,
    }
    parsed = httpx.post(f"{new_wiki.url}/api.php", data=asked | {"contentmodel": "wikitext"}, timeout=60).json()[
        "parse"
    ]
    assert cells(fromstring(parsed["text"])) == SHOWN
    assert [parsed[each] for each in ("categories", "templates", "externallinks", "images")] == [[]] * 4


def test_a_digest_counts_the_days_before_the_data_end(ask, many_wikis, tmp_path):
    assert ask("report", file := tmp_path / "news.md", "--since", "30d", "--wiki", "betawiki").status == 0
    end = many_wikis.data_end("betawiki")
    times = [
        each["saved_at"] for each in many_wikis.records("from edits where wiki_db = 'betawiki' and not is_deleted")
    ]
    now, before = (sum(timedelta(days=at) <= end - each < timedelta(days=at + 30) for each in times) for at in (0, 30))
    assert f"| Edits | {now} | {before} | {now - before:+} |" in file.read_text()
    assert ask("report", file, "--since", "2024-06", "--wiki", "betawiki_export").status == 0
    assert ("| Moves | not in this source" in file.read_text(), "The wiki's log would" in file.read_text()) == (
        True,
        True,
    )
    bad = (["--since", "2030"], ["--since", "soon"], ["--format", "wikitext"])
    assert [ask("report", file, "--wiki", "betawiki", *each).status for each in bad] == [2, 2, 2]


def test_the_nightly_job_runs_as_written(home, mwhistory, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def change(sql):
        with closing(sqlite3.connect("wiki.sqlite")) as db:
            db.executescript(sql)

    change(f"""
        create table page as select 1 as page_id, 0 as page_namespace, 'Heron' as page_title;
        create table revision as select key + 1 as rev_id, 1 as rev_page, 'Ann' as rev_user_text,
            '{datetime.now(UTC):%Y%m%d}00000' || key as rev_timestamp from json_each('[0, 0, 0, 0]')
    """)
    assert mwhistory("status", "--check").status == 1
    assert mwhistory("load", "wiki.sqlite").status == 0
    refresh, check, report = (
        shlex.split(each) for each in re.findall(r"(?m)^mwhistory (.*)", (ROOT / "docs/nightly.md").read_text())
    )
    assert [(each.status, each.out + each.err) for each in (mwhistory(*refresh), mwhistory(*check))] == [(0, "")] * 2
    assert (mwhistory(*report).status, "[[:Heron|" in (tmp_path / "news.wiki").read_text()) == (0, True)
    exported = pq.read_table(tmp_path / "latest/mediawiki_history")
    change("delete from revision where rev_id > 1")
    assert [(each.status, "refused" in each.err) for each in (mwhistory(*refresh), mwhistory(*check))] == [
        (1, True)
    ] * 2
    assert pq.read_table(tmp_path / "latest/mediawiki_history") == exported


def test_data_that_end_too_long_ago_fail_the_check(ask):
    assert [ask("status", "--check", *each).status for each in ([], ["--max-age", "2d"], ["--max-age", "old"])] == [
        0,
        1,
        2,
    ]

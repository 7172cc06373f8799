"""One file: the overview of each wiki with the check, or a digest of what is new."""

from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

from mwhistory.queries.published import Published
from mwhistory.system.durable import replacing
from mwhistory.web.check import check
from mwhistory.web.digest import digest_of
from mwhistory.web.index import Index
from mwhistory.web.markup import MARK, as_markdown, as_wikitext
from mwhistory.web.overview import overview
from mwhistory.web.views import Links, render

OWN_MARK = rb"<!doctype html>.*<title>Wiki history, snapshot |" + MARK.encode()


def write_report(published: Published, file: Path, wiki: str | None = None) -> None:
    wikis = [published.wiki(wiki)] if wiki else published.publication.wikis
    with closing(Index(published, may_be_kept=False, is_for_a_report=True)) as index:
        page = render(
            "report",
            index,
            links=Links(index, wikis[0], {}, is_offline=True),
            overviews=[overview(index, each, {}, is_offline=True) for each in wikis],
            check=check(index, {"wiki": wiki or ""}),
        )
    with replacing(file) as draft:
        draft.write_text(page, "utf-8")


def write_digest(published: Published, file: Path, wiki: str | None, since: datetime | timedelta, kind: str) -> None:
    wikis = [published.wiki(wiki)] if wiki else published.publication.wikis
    with closing(Index(published, may_be_kept=False, is_for_a_report=True)) as index:
        digests, links = [digest_of(index, each, since) for each in wikis], Links(index, wikis[0], {}, is_offline=True)
        if kind == "html":
            text = render("digest", index, links=links, digests=digests)
        else:
            text = "\n".join((as_markdown if kind == "markdown" else as_wikitext)(digests, links)) + "\n"
    with replacing(file) as draft:
        draft.write_text(text, "utf-8")

"""The overview of each wiki, and the check, as one HTML file."""

from contextlib import closing
from pathlib import Path

from mwhistory.queries.published import Published
from mwhistory.system.durable import replacing
from mwhistory.web.check import check
from mwhistory.web.index import Index
from mwhistory.web.overview import overview
from mwhistory.web.views import Links, render

OWN_MARK = rb"<!doctype html>.*<title>Wiki history, snapshot "


def write_report(published: Published, file: Path, wiki: str | None = None) -> None:
    wikis = [published.wiki(wiki)] if wiki else published.publication.wikis
    with closing(Index(published, may_be_kept=False)) as index:
        page = render(
            "report",
            index,
            links=Links(index, wikis[0], {}, is_offline=True),
            overviews=[overview(index, each, {}, is_offline=True) for each in wikis],
            check=check(index, {"wiki": wiki or ""}),
        )
    with replacing(file) as draft:
        draft.write_text(page, "utf-8")

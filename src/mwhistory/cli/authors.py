"""`mwhistory blame`, and what `page --authors` prints."""

from typing import Any

import click

from mwhistory.cli.options import TakesAnyText, format_option, published_option, wiki_option
from mwhistory.queries.formats import print_table, show
from mwhistory.system.words import counted, printable


@click.command(cls=TakesAnyText)
@click.argument("title")
@click.argument("phrase")
@wiki_option
@published_option
@format_option
def blame(title: str, phrase: str, wiki: str | None, snapshot: str | None, kind: str) -> None:
    """Show who added PHRASE to a page and when, and who removed it if it is gone. It needs `load --text`.

    Case and markup do not matter. Each edit that gave the phrase some of its words has a row.

    \b
    Example:
      mwhistory blame "Curlew 5" "sedge heron delta" --wiki marshwiki
    """
    from mwhistory.queries import authors, timelines
    from mwhistory.queries.published import Published
    from mwhistory.queries.titles import wiki_of

    def table(rows: list[dict[str, Any]]) -> None:
        names = ["change", "saved_at", "user_text", "revision_id", "text"]
        cells = ([each[name] or "(unknown)" for name in names] for each in rows)
        print_table(["was", "at (UTC)", "by", "revision", "words"], cells)

    published = Published.open(snapshot)
    authors.require_texts(published, wiki := wiki_of(published, wiki, title))
    page = authors.live_page(published, timelines.page_timeline(published, wiki, title))
    show(kind, authors.BLAME, authors.blame(published, wiki, page, phrase), table)


def show_authors(published: Any, states: list[dict[str, Any]], kind: str) -> None:
    from mwhistory.queries import authors
    from mwhistory.queries.timelines import Miss
    from mwhistory.queries.titles import title_today

    def table(rows: list[dict[str, Any]]) -> None:
        print(printable(f"{title}: {counted(sum(each['words'] for each in rows), 'word')} today"))
        cells = (
            [each["user_text"] or "(unknown)", each["words"], f"{each['share']:.1%}", each["edits"]] for each in rows
        )
        print_table(["author", "words", "share", "from edits"], cells)

    authors.require_texts(published, wiki := states[0]["wiki_db"])
    title = title_today(published, page := authors.live_page(published, states))
    if not (runs := authors.runs_of(published, wiki, page["page_id"])):
        raise Miss(f"The last text of {title} is empty, or is not in the source.")
    show(kind, authors.AUTHOR, authors.authors_of(runs), table)

"""A page's last text, coloured by author."""

from mwhistory.queries.authors import AUTHOR, authors_of, live_page, runs_of, without_texts
from mwhistory.queries.timelines import page_timeline
from mwhistory.queries.titles import title_today
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments, Table, View

COLOURS = 6
RUN = "position text words revision_id saved_at user_text user_text_historical summary"


def text(index: Index, wiki: str, typed: str, arguments: Arguments) -> View:
    page, lack = live_page(index, page_timeline(index, wiki, typed)), without_texts(index, wiki)
    runs = [] if lack else runs_of(index, wiki, page["page_id"])
    authors = authors_of(runs)
    named = [each["user_text"] for each in authors if each["user_text"]]
    shown = {"runs": runs, "authors": authors, "looks": {name: f"c{at}" for at, name in enumerate(named[:COLOURS])}}
    tables = {"runs": Table.of(runs, RUN, lack), "authors": Table.of(authors, " ".join(AUTHOR), lack)}
    return View("text", title_today(index, page), wiki, tables, shown)

"""The new accounts, new pages, blocks, moves or deletions that a figure counts."""

from mwhistory.engines.embedded.sql import literal
from mwhistory.web.figures import FIGURES, OF_THE_LOG
from mwhistory.web.index import Index
from mwhistory.web.paging import Paging
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Table, View, choice

COUNTED = {name: each for name, each in (FIGURES | OF_THE_LOG).items() if each.rows == "events"}


def events(index: Index, wiki: str, arguments: Arguments) -> View:
    span, name = Range.of(arguments), choice(arguments, "figure", COUNTED, "new_pages")
    rows = f"""
        select happened_at, title_namespace as page_namespace, title as page_title, account, performer
        from counted_events where wiki_db = {literal(wiki)} and figure = '{name}' and {span.holds("happened_at")}
        order by happened_at desc, title, account
    """
    shown = {"span": span, "paging": Paging.of(index, rows, arguments), "name": name, "figures": COUNTED}
    return View("events", f"{COUNTED[name].label} of {wiki}", wiki, {"events": Table.of_query(index, rows)}, shown)

"""All wikis side by side, each up to the end of its own data."""

from datetime import date
from functools import partial

from mwhistory.queries.published import Record
from mwhistory.web.axes import PERIODS, Chart
from mwhistory.web.figures import FIGURES, HEADLINES, Scope, series_of, values_sql
from mwhistory.web.index import Index
from mwhistory.web.overview import axis_of, overview
from mwhistory.web.views import Arguments, Links, Table, View, choice

SHOWN = ["edits", "editors", "active_editors", "new_pages", "new_accounts"]
MOST_CHARTS = 12


def front(index: Index, arguments: Arguments) -> View:
    if len(index.publication.wikis) == 1:
        return overview(index, index.publication.wikis[0], arguments)
    sort = choice(arguments, "sort", ["wiki", "data_end", *HEADLINES], "edits")
    order = choice(arguments, "order", ["asc", "desc"], "asc" if sort == "wiki" else "desc")
    wikis = index.remembering(_side_by_side)
    known = sorted(
        (each for each in wikis if each[sort] is not None), key=lambda each: each[sort], reverse=order == "desc"
    )
    wikis = known + [each for each in wikis if each[sort] is None]
    rows = [
        {"wiki_db": each["wiki"], "figure": name, "total": each[name], "month": each["month"]}
        | {"value": each["values"][name], "value_before": each["values_before"][name], "data_end": each["data_end"]}
        for each in wikis
        for name in HEADLINES
    ]
    charts = {
        each["wiki"]: index.remembering(_chart, each["wiki"])
        for each in wikis
        if len(wikis) <= MOST_CHARTS and each["edits"]
    }
    shown = {
        "wikis": wikis,
        "charts": charts,
        "figures": [FIGURES[each] for each in SHOWN],
        "sort": sort,
        "order": order,
    }
    return View("front", "All wikis", None, {"wikis": Table.of(rows)}, shown)


def _side_by_side(index: Index) -> list[Record]:
    totals, by_month = (
        {
            (each["wiki_db"], each["start"], each["figure"]): each["value"]
            for each in index.stream(values_sql(index, Scope(None), period, "true"))
        }
        for period in (None, "month")
    )

    def values(found: dict[tuple[str, date | None, str], int], wiki: str, start: date | None) -> Record:
        return {
            name: None if FIGURES[name].lack(index, wiki) else found.get((wiki, start, name), 0) for name in HEADLINES
        }

    wikis = []
    for wiki in index.publication.wikis:
        axis = axis_of(index, wiki, {})
        first, last = axis.start_of(axis.first_day), axis.start_of(axis.last_day)
        month = last - PERIODS["month"] if axis.flaw_of(last) and last > first else last
        flaw, before = axis.flaw_of(month), month - PERIODS["month"]
        wikis.append(
            {"wiki": wiki, "data_end": index.data_end(wiki), **values(totals, wiki, None)}
            | {"month": axis.label(month) + (f" ({flaw})" if flaw else ""), "values": values(by_month, wiki, month)}
            | {"values_before": values(by_month, wiki, before) if before >= first else dict.fromkeys(HEADLINES)}
            | {"stale_since": index.publication.about.get(wiki, {}).get("stale_since")}
        )
    return wikis


def _chart(index: Index, wiki: str) -> Chart:
    axis, address = axis_of(index, wiki, {}).drawable, partial(FIGURES["edits"].address, Links(index, wiki, {}), "all")
    return Chart(axis, series_of(index, Scope(wiki), axis)["edits"], address)

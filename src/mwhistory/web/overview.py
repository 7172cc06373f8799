"""A wiki's figures over time, its newcomers, and its top pages and editors."""

from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from mwhistory.queries.published import Record
from mwhistory.system.errors import BadInput
from mwhistory.web.axes import PERIODS, Axis, Chart
from mwhistory.web.figures import (
    FIGURES,
    HEADLINES,
    HISTORY,
    SPLITS,
    Figure,
    Scope,
    days_of,
    lack_of,
    series_of,
    totals_of,
)
from mwhistory.web.index import Index
from mwhistory.web.ranges import Range
from mwhistory.web.rankings import top_editors, top_pages
from mwhistory.web.retention import COLUMNS, MONTHS_LATER, cohorts_of
from mwhistory.web.views import Arguments, Links, Table, View, choice


class Headline(NamedTuple):
    figure: Figure
    # What the source lacks for it. Its values are then None.
    lack: str | None
    total: int | None
    period: str
    value: int | None
    earlier_period: str | None
    earlier_value: int | None
    # Of the range, and of that period.
    addresses: tuple[str | None, str | None]


def overview(index: Index, wiki: str, arguments: Arguments, is_offline: bool = False) -> View:
    links, scope, asked = (
        Links(index, wiki, arguments, is_offline),
        Scope.of(wiki, arguments),
        axis_of(index, wiki, arguments),
    )
    leading, axis = choice(arguments, "chart", FIGURES, "edits"), asked.drawable
    parts, lacks = (
        index.remembering(series_of, scope, axis),
        {name: each.lack(index, wiki) for name, each in FIGURES.items()},
    )
    charts = {
        name: Chart(axis, parts[name], partial(each.address, links, scope.split)) for name, each in FIGURES.items()
    }
    no_groups, no_history = lack_of(index, wiki, "has_rights_log"), lack_of(index, wiki, *HISTORY)
    administrators = None if no_groups else _administrators(links, axis)
    if not no_groups and not index.can_tell(wiki, "has_groups"):
        no_groups = "The source misses any whom no log entry made one, such as the installer's."
    during = days_of(axis)
    cohorts = [] if no_history else cohorts_of(index, wiki, axis)
    pages, editors = ([] if no_history else index.remembering(each, scope, during) for each in (top_pages, top_editors))
    by_month = zip(administrators.axis.starts, administrators.parts["all"], strict=True) if administrators else ()
    shown = {
        "axis": axis,
        "asked": asked,
        "split": scope.split,
        "splits": SPLITS,
        "presets": _presets(links),
        "headlines": _headlines(links, scope._replace(split="all"), axis),
        "part_names": sorted(parts["edits"], key=lambda name: -sum(parts["edits"][name])),
        "charts": [(FIGURES[name], charts[name], lacks[name]) for name in sorted(FIGURES, key=leading.__ne__)],
        "administrators": administrators,
        "no_groups": no_groups,
        "no_history": no_history,
        "cohorts": cohorts,
        "months_later": MONTHS_LATER,
        "top_pages": pages,
        "top_editors": editors,
        "summary": index.summaries.get(wiki),
    }
    counts = [{"month": f"{month:%Y-%m}", "administrators": count} for month, count in by_month]
    tables = {
        "figures": Table(
            lambda: _figure_rows(index, scope, asked, lacks), lambda: [asked.period, "part", *FIGURES, "is_whole"]
        ),
        "retention": Table.of(cohorts, COLUMNS, no_history),
        "administrators": Table.of(counts, "month administrators", no_groups),
        "top_pages": Table.of(pages, "title edits", no_history),
        "top_editors": Table.of(editors, "name edits", no_history),
    }
    return View("overview", wiki, wiki, tables, shown)


def axis_of(index: Index, wiki: str, arguments: Arguments) -> Axis:
    """The days that were typed, between the wiki's first event and the end of its data."""
    begun, ended = (date.fromisoformat(each[:10]) for each in index.life(wiki))
    typed = Range.of(arguments)
    first = max(begun, typed.first.date()) if typed.first else begun
    last = min(ended, typed.last.date()) if typed.last else ended
    if first > last:
        raise BadInput(f"That range is empty: the history of {wiki} is from {' to '.join(index.life(wiki))}.")
    period = choice(arguments, "period", PERIODS, "month")
    return Axis(period, first, last, index.data_end(wiki), (first > begun, last < ended))


def _presets(links: Links) -> dict[str, str]:
    end = links.index.data_end(links.wiki).date()
    ranges = {
        "30 days": (str(end - timedelta(days=29)), "day"),
        "12 months": (f"{end - relativedelta(months=11):%Y-%m}", "month"),
        "5 years": (str(end.year - 4), "month"),
        "All": (None, None),
    }
    return {name: links.changed(**{"from": first}, to=None, period=period) for name, (first, period) in ranges.items()}


def _figure_rows(index: Index, scope: Scope, axis: Axis, lacks: dict[str, str | None]) -> list[Record]:
    def value(figure: str, name: str, at: int) -> int | None:
        return None if lacks[figure] else parts[figure][name][at] if name in parts[figure] else 0

    parts = index.remembering(series_of, scope, axis)
    names = sorted({name for figure in FIGURES for name in parts[figure]}) or ["all"]
    return [
        {axis.period: axis.label(start), "part": name}
        | {figure: value(figure, name, at) for figure in FIGURES}
        | {"is_whole": not axis.flaw_of(start)}
        for at, start in enumerate(axis.starts)
        for name in names
    ]


def _headlines(links: Links, scope: Scope, axis: Axis) -> list[Headline]:
    """The change is between the last two whole periods."""
    series, totals = (links.index.remembering(each, scope, axis) for each in (series_of, totals_of))
    starts = axis.starts
    at = next((at for at in reversed(range(len(starts))) if not axis.flaw_of(starts[at])), len(starts) - 1)
    flaw = axis.flaw_of(starts[at])
    period = axis.label(starts[at]) + (f" ({flaw})" if flaw else "")
    earlier = axis.label(starts[at - 1]) if at and not flaw and not axis.flaw_of(starts[at - 1]) else None
    headlines = []
    for figure in map(FIGURES.__getitem__, HEADLINES):
        values, total = series[figure.name].get("all") or [0] * len(starts), totals.get(figure.name, 0)
        addresses = figure.address(links, "all", *axis.days), figure.address(links, "all", *axis.days_of(starts[at]))
        if lack := figure.lack(links.index, links.wiki):
            headlines.append(Headline(figure, lack, None, period, None, None, None, addresses))
        else:
            before = values[at - 1] if earlier else None
            headlines.append(Headline(figure, None, total, period, values[at], earlier, before, addresses))
    return headlines


def _administrators(links: Links, axis: Axis) -> Chart:
    def address(first: date, last: date, part: str) -> str | None:
        moment = min(f"{last}T23:59:59", index.data_end(wiki).isoformat())
        return links.list_of(f"at/{moment}", group="sysop") if any(counts) else None

    index, wiki = links.index, links.wiki
    changes = index.records(
        "select * from administrator_counts where wiki_db = $wiki order by changed_in desc", wiki=wiki
    )
    months, count, counts = Axis("month", axis.first_day, axis.last_day, axis.known_until), 0, []
    for start in months.starts:
        while changes and changes[-1]["changed_in"] <= months.label(start):
            count = changes.pop()["administrators"]
        counts.append(count)
    return Chart(months, {"all": counts}, address)

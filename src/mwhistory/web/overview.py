"""A wiki's figures over time, its newcomers, and its top pages and editors. And all wikis side by side."""

from collections import Counter
from datetime import date
from functools import partial
from typing import NamedTuple

from mwhistory.queries.published import Record
from mwhistory.queries.timelines import listed
from mwhistory.queries.titles import prefixed
from mwhistory.system.errors import BadInput
from mwhistory.web.axes import ONE_DAY, PERIODS, Axis, Chart
from mwhistory.web.figures import FIGURES, OF_THE_LOG, SPLITS, Figure, Series, series_of
from mwhistory.web.index import Index
from mwhistory.web.ranges import Range
from mwhistory.web.views import Arguments, Links, Table, View, choice

TOP = 10
MONTHS_LATER = [1, 3, 6, 12, 24]


class Headline(NamedTuple):
    """Its values are None where the source cannot tell."""

    figure: Figure
    total: int | None
    period: str
    value: int | None
    earlier_period: str | None
    earlier_value: int | None
    # Of the range, and of that period.
    addresses: tuple[str | None, str | None]


def overview(index: Index, wiki: str, arguments: Arguments, is_offline: bool = False) -> View:
    links = Links(index, wiki, arguments, is_offline)
    axis, split = _axis(index, wiki, arguments), choice(arguments, "split", SPLITS, "all")
    parts, first, last = series_of(index, wiki, axis, split), *axis.days
    known = {name for name, each in (FIGURES | OF_THE_LOG).items() if index.can_tell(wiki, each.needs[0])}
    administrators = _administrators(links, axis) if index.can_tell(wiki, "has_rights_log") else None
    cohorts, (pages, editors) = _cohorts(index, wiki, axis), index.remembering(_top, wiki, first, last + ONE_DAY)
    shown = {
        "axis": axis,
        "split": split,
        "splits": SPLITS,
        "headlines": _headlines(links, axis),
        "part_names": sorted(parts["edits"], key=lambda name: -sum(parts["edits"][name])),
        "charts": [
            (each, Chart(axis, parts[name], partial(each.address, links)) if name in known else None)
            for name, each in (FIGURES | OF_THE_LOG).items()
        ],
        "administrators": administrators,
        "cohorts": cohorts,
        "months_later": MONTHS_LATER,
        "top_pages": pages,
        "top_editors": editors,
        "summary": index.summaries.get(wiki),
    }
    by_month = zip(administrators.axis.starts, administrators.parts["all"], strict=True) if administrators else ()
    figures = [axis.period, "part", *FIGURES, *OF_THE_LOG, "is_whole"]
    tables = {
        "figures": Table(lambda: _figure_rows(axis, parts, known), lambda: figures),
        "retention": Table.of(cohorts, "cohort newcomers " + " ".join(f"share_in_month_{n}" for n in MONTHS_LATER)),
        "administrators": Table.of(
            [{"month": f"{month:%Y-%m}", "administrators": count} for month, count in by_month], "month administrators"
        ),
        "top_pages": Table.of(pages, "title edits"),
        "top_editors": Table.of(editors, "name edits"),
    }
    return View("overview", wiki, wiki, tables, shown)


def front(index: Index, arguments: Arguments) -> View:
    if len(wikis := index.publication.wikis) == 1:
        return overview(index, wikis[0], arguments)
    return index.remembering(_side_by_side)


def _side_by_side(index: Index) -> View:
    cards: list[Record] = []
    for wiki in index.publication.wikis:
        links, axis = Links(index, wiki, {}), _axis(index, wiki, {})
        chart = Chart(axis, series_of(index, wiki, axis, "all")["edits"], partial(FIGURES["edits"].address, links))
        cards.append({"wiki": wiki, "headlines": _headlines(links, axis), "chart": chart})
    cards.sort(key=lambda card: -card["headlines"][0].total)
    rows = [
        {"wiki_db": card["wiki"], "figure": name, "total": each.total if each.figure.can_be_added else None}
        | {"month": each.period, "value": each.value, "value_before": each.earlier_value}
        for card in cards
        for name, each in zip(FIGURES, card["headlines"], strict=True)
    ]
    return View("front", "All wikis", None, {"wikis": Table.of(rows)}, {"cards": cards, "figures": FIGURES})


def _axis(index: Index, wiki: str, arguments: Arguments) -> Axis:
    """The days that were typed, within the wiki's life."""
    begun, ended = (date.fromisoformat(each[:10]) for each in index.life(wiki))
    typed = Range.of(arguments)
    first, last = (
        max(begun, typed.first.date()) if typed.first else begun,
        min(ended, typed.last.date()) if typed.last else ended,
    )
    if first > last:
        raise BadInput(f"That range is empty: the history of {wiki} is from {' to '.join(index.life(wiki))}.")
    period = choice(arguments, "period", PERIODS, "month")
    return Axis(period, first, last, index.known_until(wiki), (first > begun, last < ended))


def _figure_rows(axis: Axis, parts: Series, known: set[str]) -> list[Record]:
    def value(figure: str, name: str, at: int) -> int | None:
        if figure not in known:
            return None
        return parts[figure][name][at] if name in parts[figure] else 0

    figures = [*FIGURES, *OF_THE_LOG]
    names = sorted({name for figure in figures for name in parts[figure]})
    return [
        {axis.period: axis.label(start), "part": name}
        | {figure: value(figure, name, at) for figure in figures}
        | {"is_whole": not axis.flaw_of(start)}
        for at, start in enumerate(axis.starts)
        for name in names
    ]


def _headlines(links: Links, axis: Axis) -> list[Headline]:
    """The change is between the last two whole periods."""
    totals, starts = series_of(links.index, links.wiki, axis, "all"), axis.starts
    at = next((at for at in reversed(range(len(starts))) if not axis.flaw_of(starts[at])), len(starts) - 1)
    flaw = axis.flaw_of(starts[at])
    period = axis.label(starts[at]) + (f" ({flaw})" if flaw else "")
    earlier = axis.label(starts[at - 1]) if at and not flaw and not axis.flaw_of(starts[at - 1]) else None
    headlines = []
    for name, figure in FIGURES.items():
        values = totals[name].get("all") or [0] * len(starts)
        addresses = figure.address(links, *axis.days), figure.address(links, *axis.days_of(starts[at]))
        if links.index.can_tell(links.wiki, figure.needs[0]):
            before = values[at - 1] if earlier else None
            headlines.append(Headline(figure, sum(values), period, values[at], earlier, before, addresses))
        else:
            headlines.append(Headline(figure, None, period, None, None, None, addresses))
    return headlines


def _administrators(links: Links, axis: Axis) -> Chart:
    def address(first: date, last: date) -> str | None:
        return links.list_of(f"at/{last}T23:59:59", group="sysop") if any(counts) else None

    index, wiki = links.index, links.wiki
    changes = index.records(
        "select * from administrator_counts where wiki_db = $wiki order by changed_in desc", wiki=wiki
    )
    months, count, counts = Axis("month", axis.first_day, axis.last_day), 0, []
    for start in months.starts:
        while changes and changes[-1]["changed_in"] <= months.label(start):
            count = changes.pop()["administrators"]
        counts.append(count)
    return Chart(months, {"all": counts}, address)


def _cohorts(index: Index, wiki: str, axis: Axis) -> list[Record]:
    """By whole months of first edits. A share counts only the newcomers for whom that month has passed."""
    length = 4 if (axis.last_day - axis.first_day).days > 550 or axis.period == "year" else 7
    sizes, newcomers = dict[date, int](), Counter[str]()
    due, active = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for row in index.records(
        "select * from cohort_editors where wiki_db = $wiki and cohort between $first and $last "
        "order by cohort, months_later",
        wiki=wiki, first=axis.first_day.replace(day=1), last=axis.last_day,
    ):  # fmt: skip
        name, later = row["cohort"].isoformat()[:length], row["months_later"]
        if later == 0:
            sizes[row["cohort"]] = row["editors"]
            newcomers[name] += row["editors"]
        active[name, later] += row["editors"]
        due[name, later] += sizes[row["cohort"]]
    return [
        {"cohort": name, "newcomers": size}
        | {
            f"share_in_month_{later}": round(active[name, later] / due[name, later], 4) if due[name, later] else None
            for later in MONTHS_LATER
        }
        for name, size in newcomers.items()
    ]


def _top(index: Index, wiki: str, first: date, end: date) -> tuple[list[Record], list[Record]]:
    def top(entity: str, columns: str) -> list[Record]:
        counts = index.records(
            f"""
            select {entity}_key as key, count(*) as edits from {entity}_revisions
            where wiki_db = $wiki and saved_at >= $first and saved_at < $end and not is_deleted
            group by all order by edits desc, key limit {TOP}
            """,
            wiki=wiki, first=first, end=end,
        )  # fmt: skip
        source, keys = "page_states" if entity == "page" else "user_revisions", listed(each["key"] for each in counts)
        found = index.records(
            f"select distinct {entity}_key as key, {columns} from {source} "
            f"where wiki_db = $wiki and {entity}_key in ({keys or 0})",
            wiki=wiki,
        )
        named = {each["key"]: each for each in found}
        return [named[each["key"]] | each for each in counts if each["key"] in named]

    pages = [
        {"title": prefixed(index, wiki, each["page_namespace"], each["page_title"]), "edits": each["edits"]}
        for each in top("page", "page_namespace, page_title")
    ]
    return pages, [{"name": each["editor"], "edits": each["edits"]} for each in top("user", "editor")]

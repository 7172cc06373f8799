"""A wiki's figures over time, its newcomers, and its top pages and editors. And all wikis side by side."""

import time
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from mwhistory.mediawiki.times import parse_time, snapshot_end
from mwhistory.publish.reader import Record
from mwhistory.queries.timelines import listed
from mwhistory.queries.titles import namespace_name, prefixed
from mwhistory.system.errors import BadInput
from mwhistory.web.axes import LAST_DAY, PERIODS, Axis, Chart
from mwhistory.web.index import Index
from mwhistory.web.views import Arguments, View

TOP, NAMESPACES_SHOWN = 10, 5
SPLITS = {"all": "nothing", "who": "people, bots and addresses", "namespace": "namespace"}
MONTHS_LATER = [1, 3, 6, 12, 24]


class Figure(NamedTuple):
    label: str
    counts: str
    can_be_added: bool = True


FIGURES = {
    "edits": Figure("Edits", "Revisions of pages that exist today, redirects too. Deleted ones do not count."),
    "editors": Figure("Editors", "Accounts and addresses with at least one such edit in the period.", False),
    "active_editors": Figure("Active editors", "Accounts other than bots with five or more in the period.", False),
    "new_accounts": Figure("New accounts", "Accounts that their owners created."),
    "new_pages": Figure("New pages", "Pages other than redirects that exist today, by their first edit."),
    "net_bytes": Figure("Net bytes", "The sum of the edits' changes in size."),
    "reverts": Figure("Reverts", "Edits that bring back an earlier text of their page exactly."),
}
OF_THE_LOG = {
    "blocks": Figure("Blocks", "Blocks of accounts that were placed or changed. Those of addresses do not count."),
    "moves": Figure("Moves", "Moves of pages, also of those that were deleted since."),
    "deletions": Figure("Deletions", "Deletions of pages, also of redirects that a move replaced."),
}


class Headline(NamedTuple):
    figure: Figure
    total: int
    period: str
    value: int
    earlier_period: str | None
    earlier_value: int


def overview(index: Index, wiki: str, arguments: Arguments) -> View:
    axis, split = _axis(index, wiki, arguments), _choice(arguments, "split", list(SPLITS))
    rows = index.records(
        """
        select figure, part, start, value, split from figure_series
        where wiki_db = $wiki and period = $period and split in ('all', $split) and start between $first and $last
        order by figure, split, part, start
        """,
        wiki=wiki, period=axis.period, split=split, first=axis.starts[0], last=axis.starts[-1],
    )  # fmt: skip
    totals = _series(axis, [each for each in rows if each["split"] == "all"])
    parts = _series(axis, _with_part_names(index, wiki, [each for each in rows if each["split"] == split]))
    administrators, cohorts = _administrators(index, wiki, axis), _cohorts(index, wiki, axis)
    pages, editors = index.remembering(_top, wiki, axis.starts[0], axis.end)
    shown = {
        "axis": axis,
        "split": split,
        "splits": SPLITS,
        "headlines": _headlines(index, axis, totals),
        "part_names": sorted(parts["edits"], key=lambda name: -sum(parts["edits"][name])),
        "charts": [(figure, Chart(axis, parts[name])) for name, figure in FIGURES.items()],
        "log_charts": [(figure, Chart(axis, parts[name])) for name, figure in OF_THE_LOG.items()],
        "administrators": administrators,
        "cohorts": cohorts,
        "months_later": MONTHS_LATER,
        "top_pages": pages,
        "top_editors": editors,
        "summary": index.summaries.get(wiki),
    }
    by_month = zip(administrators.axis.starts, administrators.parts["all"], strict=True)
    tables = {
        "figures": lambda: _figure_rows(axis, parts),
        "retention": lambda: cohorts,
        "administrators": lambda: [{"month": f"{month:%Y-%m}", "administrators": count} for month, count in by_month],
        "top_pages": lambda: pages,
        "top_editors": lambda: editors,
    }
    return View("overview", wiki, wiki, tables, shown)


def front(index: Index, arguments: Arguments) -> View:
    if len(wikis := index.published.publication.wikis) == 1:
        return overview(index, wikis[0], arguments)
    return index.remembering(_side_by_side)


def _side_by_side(index: Index) -> View:
    by_wiki = defaultdict(list)
    for row in index.records("select * from figure_series where period = 'month' and split = 'all'"):
        by_wiki[row["wiki_db"]].append(row)
    cards: list[Record] = []
    for wiki in index.published.publication.wikis:
        totals = _series(axis := _axis(index, wiki, {}), by_wiki[wiki])
        cards.append(
            {"wiki": wiki, "headlines": _headlines(index, axis, totals), "chart": Chart(axis, totals["edits"])}
        )
    cards.sort(key=lambda card: -card["headlines"][0].total)

    def rows() -> list[Record]:
        return [
            {"wiki_db": card["wiki"], "figure": name, "total": each.total if each.figure.can_be_added else None}
            | {"month": each.period, "value": each.value, "value_before": each.earlier_value}
            for card in cards
            for name, each in zip(FIGURES, card["headlines"], strict=True)
        ]

    return View("front", "All wikis", None, {"wikis": rows}, {"cards": cards, "figures": FIGURES})


def _choice(arguments: Arguments, name: str, choices: list[str], default: str = "") -> str:
    if (chosen := arguments.get(name) or default or choices[0]) not in choices:
        raise BadInput(f"{name} must be one of: {', '.join(choices)}.")
    return chosen


def _axis(index: Index, wiki: str, arguments: Arguments) -> Axis:
    """Whole periods, within the wiki's life."""
    first, last = (date.fromisoformat(each[:10]) for each in index.life(wiki))
    if given := arguments.get("from"):
        first = max(first, parse_time(given).date())
    if given := arguments.get("to", "").strip():
        length = PERIODS[{4: "year", 7: "month"}.get(len(given), "day")]
        last = min(last, min(parse_time(given).date(), LAST_DAY) + length - timedelta(days=1))
    if first > last:
        raise BadInput(f"That range is empty: the history of {wiki} is from {' to '.join(index.life(wiki))}.")
    return Axis(_choice(arguments, "period", list(PERIODS), "month"), first, last)


def _with_part_names(index: Index, wiki: str, rows: list[Record]) -> list[Record]:
    if not rows or rows[0]["split"] != "namespace":
        return rows
    edits = Counter[str]()
    for row in rows:
        edits[row["part"]] += row["value"] * (row["figure"] == "edits")
    largest = [part for part, _ in edits.most_common(NAMESPACES_SHOWN) if part != "all"]
    names = {part: namespace_name(index.published, wiki, int(part)) or "(main)" for part in largest}
    return [row | {"part": (names | {"all": "all"}).get(row["part"], "others")} for row in rows]


def _series(axis: Axis, rows: list[Record]) -> defaultdict[str, dict[str, list[int]]]:
    """By figure and part. A period without any is a zero, not a gap."""
    places = {start: at for at, start in enumerate(axis.starts)}
    series: defaultdict[str, dict[str, list[int]]] = defaultdict(dict)
    for row in rows:
        if row["start"] in places and (row["value"] or row["figure"] == "edits"):
            if row["part"] not in series[row["figure"]]:
                series[row["figure"]][row["part"]] = [0] * len(places)
            series[row["figure"]][row["part"]][places[row["start"]]] += row["value"]
    return series


def _figure_rows(axis: Axis, parts: dict[str, dict[str, list[int]]]) -> list[Record]:
    figures = [*FIGURES, *OF_THE_LOG]
    names = sorted({name for figure in figures for name in parts[figure]})
    return [
        {axis.period: axis.label(start), "part": name}
        | {figure: parts[figure][name][at] if name in parts[figure] else 0 for figure in figures}
        for at, start in enumerate(axis.starts)
        for name in names
    ]


def _headlines(index: Index, axis: Axis, totals: dict[str, dict[str, list[int]]]) -> list[Headline]:
    """The change is that of the last whole period."""
    known_until = datetime.fromtimestamp(
        min(snapshot_end(index.published.publication.snapshot), time.time()), UTC
    ).date()
    whole = [at for at, start in enumerate(axis.starts) if start + PERIODS[axis.period] <= known_until]
    at = whole[-1] if whole else len(axis.starts) - 1
    period, earlier = axis.label(axis.starts[at]), axis.label(axis.starts[at - 1]) if at else None
    values = {name: totals[name].get("all") or [0] * len(axis.starts) for name in FIGURES}
    return [
        Headline(figure, sum(values[name]), period, values[name][at], earlier, values[name][at - 1] if at else 0)
        for name, figure in FIGURES.items()
    ]


def _administrators(index: Index, wiki: str, axis: Axis) -> Chart:
    changes = index.records(
        "select * from administrator_counts where wiki_db = $wiki order by changed_in desc", wiki=wiki
    )
    months, count, counts = Axis("month", axis.first_day, axis.last_day), 0, []
    for start in months.starts:
        while changes and changes[-1]["changed_in"] <= months.label(start):
            count = changes.pop()["administrators"]
        counts.append(count)
    return Chart(months, {"all": counts})


def _cohorts(index: Index, wiki: str, axis: Axis) -> list[Record]:
    """A share counts only the newcomers for whom that month has come."""
    last = date.fromisoformat(index.life(wiki)[1][:10])
    length = 4 if (axis.last_day - axis.first_day).days > 550 or axis.period == "year" else 7
    newcomers, due, active = Counter[str](), Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for row in index.records(
        "select * from cohort_editors where wiki_db = $wiki and cohort >= $first and cohort < $end order by cohort",
        wiki=wiki, first=axis.starts[0].replace(day=1), end=axis.end,
    ):  # fmt: skip
        name = row["cohort"].isoformat()[:length]
        active[name, row["months_later"]] += row["editors"]
        if row["months_later"] == 0:
            newcomers[name] += row["editors"]
            for later in MONTHS_LATER:
                due[name, later] += row["editors"] * (row["cohort"] + PERIODS["month"] * later <= last)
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
        {"title": prefixed(index.published, wiki, each["page_namespace"], each["page_title"]), "edits": each["edits"]}
        for each in top("page", "page_namespace, page_title")
    ]
    return pages, [{"name": each["editor"], "edits": each["edits"]} for each in top("user", "editor")]

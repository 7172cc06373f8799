"""The figures of an overview: what each counts, which rows those are, and their values on an axis."""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.project_sql import macro
from mwhistory.queries.published import Record
from mwhistory.queries.titles import namespace_name
from mwhistory.web.axes import Axis
from mwhistory.web.index import Index
from mwhistory.web.ranges import between
from mwhistory.web.views import Arguments, Links

NAMESPACES_SHOWN = 5
SPLITS = {
    "all": "nothing",
    "who": "people, bots and addresses",
    "namespace": "namespace",
    "content": "content pages",
    "activity": "activity level",
}
Series = defaultdict[str, dict[str, list[int]]]


class Figure(NamedTuple):
    label: str
    counts: str
    # The view that lists what it counts, and that view's arguments.
    rows: str
    arguments: Arguments
    # The column of mediawiki_history_coverage that it depends on, and what would give it.
    needs: tuple[str, str] = ("", "")

    @property
    def can_be_added(self) -> bool:
        return self.rows != "people"

    def address(self, links: Links, first: date, last: date) -> str | None:
        return links.list_of(self.rows, **between(first, last), **self.arguments)


LIVE = {"deleted": "0"}
FIGURES = {
    "edits": Figure(
        "Edits", "Revisions of pages that exist today, redirects too. Deleted ones do not count.", "edits", LIVE
    ),
    "editors": Figure(
        "Editors", "Accounts and addresses with at least one such edit in the period.", "people", {"min_edits": "1"}
    ),
    "active_editors": Figure(
        "Active editors",
        "People with five or more in the period: no bots, and none of MediaWiki's own accounts.",
        "people",
        {"min_edits": "5", "kind": "people"},
    ),
    "new_accounts": Figure(
        "New accounts",
        "Accounts that their owners created. Temporary ones do not count.",
        "events",
        {"figure": "new_accounts"},
        ("has_newusers_log", "The log of new accounts"),
    ),
    "new_pages": Figure(
        "New pages",
        "Pages other than redirects that exist today, by their first edit.",
        "events",
        {"figure": "new_pages"},
        ("has_old_revisions", "A whole history"),
    ),
    "net_bytes": Figure(
        "Net bytes", "The sum of the edits' changes in size.", "edits", LIVE, ("has_old_revisions", "A whole history")
    ),
    "reverts": Figure(
        "Reverts",
        "Edits that bring back an earlier text of their page exactly.",
        "edits",
        LIVE | {"reverting": "1"},
        ("has_old_revisions", "A whole history"),
    ),
}
OF_THE_LOG = {
    "blocks": Figure(
        "Blocks",
        "Blocks of accounts that were placed or changed. Those of addresses do not count.",
        "events",
        {"figure": "blocks"},
        ("has_block_log", "The block log"),
    ),
    "moves": Figure(
        "Moves",
        "Moves of pages, also of those that were deleted since, as far as the source tells.",
        "events",
        {"figure": "moves"},
    ),
    "deletions": Figure(
        "Deletions",
        "Deletions of pages, also of redirects that a move replaced.",
        "events",
        {"figure": "deletions"},
        ("has_delete_log", "The deletion log"),
    ),
}


def series_of(index: Index, wiki: str, axis: Axis, split: str) -> Series:
    """By figure and part. A period without any is a zero, not a gap."""
    rows = index.remembering(_rows, wiki, axis, split)
    places = {start: at for at, start in enumerate(axis.starts)}
    series: Series = defaultdict(dict)
    for row in _with_namespace_names(index, wiki, rows) if split == "namespace" else rows:
        if row["start"] in places and (row["value"] or row["figure"] == "edits"):
            values = series[row["figure"]].setdefault(row["part"], [0] * len(places))
            values[places[row["start"]]] += row["value"]
    return series


def _rows(index: Index, wiki: str, axis: Axis, split: str) -> list[Record]:
    """The usual whole periods are in the index. The others are counted from days."""
    of_wiki, ends = f"wiki_db = {literal(wiki)}", {axis.starts[0], axis.starts[-1]}

    def counted(first: date, last: date) -> list[Record]:
        days = f"{of_wiki} and day between date '{first}' and date '{last}'"
        return index.records(macro("figure_rows", axis.period, split, days))

    if axis.period == "week" or split in ("content", "activity"):
        rows = counted(*axis.days)
    else:
        cut = [each for each in ends if axis.is_cut_within(each)]
        rows = index.records(
            f"select * from figure_series where {of_wiki} and period = $period and split = $split "
            "and start between $first and $last",
            period=axis.period, split=split, first=axis.starts[0], last=axis.starts[-1],
        )  # fmt: skip
        rows = [row for row in rows if row["start"] not in cut]
        rows += [row for each in cut for row in counted(*axis.days_of(each))]
    return sorted(rows, key=lambda row: (row["figure"], row["part"] or ""))


def _with_namespace_names(index: Index, wiki: str, rows: list[Record]) -> list[Record]:
    edits = Counter[str]()
    for row in rows:
        if row["figure"] == "edits" and row["part"]:
            edits[row["part"]] += row["value"]
    largest = [part for part, _ in edits.most_common(NAMESPACES_SHOWN)]
    names = {part: namespace_name(index, wiki, int(part)) or "(main)" for part in largest} | {"all": "all"}
    return [row | {"part": names.get(row["part"], "others")} for row in rows]

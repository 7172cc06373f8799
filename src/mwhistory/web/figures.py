"""The one definition of each figure: what it counts, what it needs from the source, and which rows those are.

Tiles, bars, CSV and JSON are made by `values_sql`, and the lists by `rows_sql` and `editors_sql`, from the same parts.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from mwhistory.engines.embedded.sql import literal
from mwhistory.queries.project_sql import macro
from mwhistory.queries.titles import namespace_name
from mwhistory.system.errors import BadInput
from mwhistory.web.axes import Axis
from mwhistory.web.index import Index
from mwhistory.web.ranges import between
from mwhistory.web.views import Arguments, Links, choice

NAMESPACES_SHOWN = 5
SPLITS = {
    "all": "nothing",
    "who": "people, bots and addresses",
    "namespace": "namespace",
    "content": "content pages",
    "activity": "activity level",
}
# For each column of mediawiki_history_coverage, what would give it.
SOURCES = {
    "has_revisions": "The pages' history",
    "has_old_revisions": "A whole history",
    "has_sizes": "A history with sizes or texts",
    "has_hashes": "A history with hashes or texts",
    "has_newusers_log": "The log of new accounts",
    "has_block_log": "The block log",
    "has_move_log": "The move log",
    "has_delete_log": "The deletion log",
    "has_rights_log": "The rights log",
    "has_deleted_revisions": "A dump of the database",
    "has_tags": "The table change_tag",
}
HISTORY = ("has_revisions", "has_old_revisions")
Series = defaultdict[str, dict[str, list[int]]]


class Figure(NamedTuple):
    name: str
    label: str
    counts: str
    # The view that lists its rows: `edits`, `people` or `events`.
    rows: str
    needs: tuple[str, ...]
    # The live edits that it is made of, what is summed of them, and for `people` how many an editor needs.
    condition: str = "true"
    measure: str = "edits"
    least: int = 0

    def lack(self, index: Index, wiki: str) -> str | None:
        return lack_of(index, wiki, *self.needs)

    def address(self, links: Links, split: str, first: date, last: date, part: str = "all") -> str | None:
        of_part = {"split": split, "part": part} if part != "all" else {}
        bots = links.arguments.get("bots")
        return links.list_of(self.rows, figure=self.name, **between(first, last), **of_part, bots=bots)


FIGURES = {
    each.name: each
    for each in (
        Figure(
            "edits",
            "Edits",
            "Revisions of pages that exist today, redirects too. Deleted ones do not count.",
            "edits",
            HISTORY,
        ),
        Figure(
            "editors",
            "Editors",
            "Accounts, addresses and imported authors with at least one such edit. Hidden authors do not count.",
            "people",
            HISTORY,
            "kind <> 'hidden'",
            least=1,
        ),
        Figure(
            "active_editors",
            "Active editors",
            "People with five or more such edits in the period: no bots, and none of MediaWiki's own accounts.",
            "people",
            HISTORY,
            macro("is_a_person", "kind"),
            least=int(macro("edits_to_be_active")),
        ),
        Figure(
            "new_accounts",
            "New accounts",
            "Accounts that their owners created. Temporary ones do not count.",
            "events",
            ("has_newusers_log",),
        ),
        Figure(
            "new_pages",
            "New pages",
            "Pages other than redirects that exist today, by their first edit.",
            "events",
            HISTORY,
        ),
        Figure(
            "net_bytes",
            "Net bytes",
            "The sum of the edits' changes in size.",
            "edits",
            (*HISTORY, "has_sizes"),
            measure="size_change",
        ),
        Figure(
            "reverts",
            "Reverts",
            "Edits that bring back an earlier text exactly, or that MediaWiki tagged as a revert.",
            "edits",
            (*HISTORY, "has_hashes"),
            "is_revert",
        ),
        Figure(
            "blocks",
            "Blocks",
            "Blocks of accounts that were placed or changed. Those of addresses do not count.",
            "events",
            ("has_block_log",),
        ),
        Figure("moves", "Moves", "Moves of pages, also of those that were deleted since.", "events", ("has_move_log",)),
        Figure(
            "deletions",
            "Deletions",
            "Deletions of pages, also of redirects that a move replaced.",
            "events",
            ("has_delete_log",),
        ),
    )
}
HEADLINES = ["edits", "editors", "active_editors", "new_accounts", "new_pages", "net_bytes", "reverts"]


def lack_of(index: Index, wiki: str, *needs: str) -> str | None:
    """What would give something that the source cannot tell."""
    missing = next((each for each in needs if not index.can_tell(wiki, each)), None)
    return f"Not in this source. {SOURCES[missing]} would give it." if missing else None


class Scope(NamedTuple):
    """Whose rows are counted, and how they are split. Without a wiki, it is all wikis."""

    wiki: str | None
    split: str = "all"
    has_bots: bool = True

    @classmethod
    def of(cls, wiki: str | None, arguments: Arguments) -> "Scope":
        return cls(wiki, choice(arguments, "split", SPLITS, "all"), choice(arguments, "bots", ["1", "0"]) != "0")

    @property
    def condition(self) -> str:
        of_wiki = f"wiki_db = {literal(self.wiki)}" if self.wiki else "true"
        return of_wiki if self.has_bots else f"{of_wiki} and kind <> 'bots'"

    def parts(self, index: Index, table: str, during: str, period: str | None) -> str:
        """A table's rows of some time, each with the `start` of its period and its `part`."""
        start, is_of_edits = f"date_trunc('{period}', day)::date" if period else "null::date", table != "counted_events"
        level = macro("activity_band", "sum(edits) over (partition by wiki_db, start, user_key)")
        part = {
            "all": "'all'",
            "who": "kind",
            "content": "if(is_content, 'content', 'non_content')",
            "activity": f"if(kind = 'hidden', kind, {level})" if is_of_edits else "'all'",
        }.get(self.split) or index.remembering(_namespace_part, self.wiki)
        part, kept = (part, "not is_deleted") if is_of_edits else (f"if(figure = 'new_pages', {part}, 'all')", "true")
        rows = f"select *, {start} as start from {table} where {self.condition} and {during} and {kept}"
        return f"select *, {part} as part from ({rows})"


def values_sql(index: Index, scope: Scope, period: str | None, during: str, table: str = "editor_days") -> str:
    """One row per wiki, start, part and figure. `during` is a condition on `{time}`, a day or a moment."""
    of_edits = [each for each in FIGURES.values() if each.rows != "events"]
    times = ("day", "day") if table == "editor_days" else ("saved_at", "happened_at")
    totals = ", ".join(
        f"(count(*) filter ({_qualifies(each)}))::bigint as {each.name}"
        if each.least
        else f"sum({each.name})::bigint as {each.name}"
        for each in of_edits
    )
    by_editor = _by_editor(scope.parts(index, table, during.format(time=times[0]), period), of_edits, scope.split)
    return f"""
        select wiki_db, start, part, figure, value
        from (select wiki_db, start, part, {totals} from ({by_editor}) as sums group by all)
        unpivot (value for figure in ({", ".join(each.name for each in of_edits)}))
        union all
        select wiki_db, start, part, figure, count(*)
        from ({scope.parts(index, "counted_events", during.format(time=times[1]), period)}) group by all
    """


def rows_sql(index: Index, scope: Scope, figure: Figure, during: str, arguments: Arguments) -> str:
    """The edits or the events that a figure counts in a range, and in the part that the arguments name."""
    table, time = ("counted_events", "happened_at") if figure.rows == "events" else ("edits_by_time", "saved_at")
    condition = f"figure = '{figure.name}'" if figure.rows == "events" else figure.condition
    rows = scope.parts(index, table, during.format(time=time), None)
    return f"from ({rows}) where {condition} and {_in_the_part(scope, arguments)}"


def editors_sql(index: Index, scope: Scope, figure: Figure, during: str, arguments: Arguments) -> str:
    """The keys of the editors that a figure counts."""
    by_editor = _by_editor(scope.parts(index, "editor_days", during.format(time="day"), None), [figure], scope.split)
    return f"select user_key from ({by_editor}) as sums where {_qualifies(figure)} and {_in_the_part(scope, arguments)}"


def series_of(index: Index, scope: Scope, axis: Axis) -> Series:
    """By figure and part. A period without any is a zero, not a gap."""
    places = {start: at for at, start in enumerate(axis.starts)}
    series: Series = defaultdict(dict)
    for row in index.records(f"{values_sql(index, scope, axis.period, days_of(axis))} order by figure, part"):
        if row["start"] in places and row["value"]:
            series[row["figure"]].setdefault(row["part"], [0] * len(places))[places[row["start"]]] = row["value"]
    return series


def totals_of(index: Index, scope: Scope, axis: Axis) -> dict[str, int]:
    """Over the whole range, in which each editor counts once."""
    return {each["figure"]: each["value"] for each in index.records(values_sql(index, scope, None, days_of(axis)))}


def days_of(axis: Axis) -> str:
    return "{{time}} between date '{}' and date '{}'".format(*axis.days)


def _by_editor(rows: str, figures: list[Figure], split: str) -> str:
    """An editor's edits in all parts together decide whether they count, in each part in which they edited."""
    sums = ", ".join(f"sum({each.measure}) filter ({each.condition}) as {each.name}" for each in figures)
    whole = "{0}" if split == "all" else "sum({0}) over (partition by wiki_db, start, user_key)"
    in_all = ", ".join(f"{whole.format(each.name)} as all_{each.name}" for each in figures if each.least)
    return f"select *, {in_all} from (select wiki_db, start, part, user_key, {sums} from ({rows}) group by all)"


def _qualifies(figure: Figure) -> str:
    return f"sums.{figure.name} > 0 and all_{figure.name} >= {figure.least}"


def _in_the_part(scope: Scope, arguments: Arguments) -> str:
    if scope.split != "all" and not arguments.get("part"):
        raise BadInput("A list with `split` needs a `part`, as the links of a chart have.")
    return f"part = {literal(arguments['part'])}" if scope.split != "all" else "true"


def _namespace_part(index: Index, wiki: str) -> str:
    """The namespaces with the most edits of all time have a part each."""
    largest = index.records(
        "select page_namespace from editor_days where wiki_db = $wiki and page_namespace is not null "
        f"group by all order by sum(edits) desc, page_namespace limit {NAMESPACES_SHOWN}",
        wiki=wiki,
    )
    names = {number: namespace_name(index, wiki, number) or "(main)" for (number,) in map(dict.values, largest)}
    cases = " ".join(f"when {number} then {literal(name)}" for number, name in names.items())
    return f"case page_namespace {cases} else 'others' end" if cases else "'others'"

"""What is new in the last days of a wiki's data, as headings and tables that any markup can hold."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from mwhistory.queries.titles import prefixed
from mwhistory.system.errors import BadInput
from mwhistory.web import wording
from mwhistory.web.events import lack_of_a_log, log_sql
from mwhistory.web.figures import FIGURES, HISTORY, Scope, lack_of, rows_sql, values_sql
from mwhistory.web.index import Index
from mwhistory.web.rankings import top_editors, top_pages

MOST_ROWS = 15
ADMINISTRATIVE = ("block", "delete", "protect", "rights", "renameuser", "merge", "import")


class Cell(NamedTuple):
    text: str
    # The title on the wiki that it links to.
    title: str | None = None


class Section(NamedTuple):
    heading: str
    header: list[str]
    rows: list[list[Cell]]
    note: str | None = None


class Digest(NamedTuple):
    wiki: str
    introduction: str
    sections: list[Section]


def digest_of(index: Index, wiki: str, since: datetime | timedelta) -> Digest:
    end = index.data_end(wiki)
    start = end - since if isinstance(since, timedelta) else since - timedelta(seconds=1)
    if start >= end:
        raise BadInput(f"The data of {wiki} end at {end}, before that. Give an earlier date, or a length such as 7d.")
    earlier = start - min(end - start, start - datetime(1970, 1, 1))
    now, before = (
        f"{{time}} > timestamp '{first}' and {{time}} <= timestamp '{last}'"
        for first, last in ((start, end), (earlier, start))
    )
    introduction = f"From {start + timedelta(seconds=1):%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC, when the data end."
    if stale_since := index.publication.about.get(wiki, {}).get("stale_since"):
        introduction += f" The wiki was last read for snapshot {stale_since}."
    if index.publication.accepted_reason:
        introduction += " This snapshot was published against the check."
    if index.refusal():
        introduction += " The newest load was refused by the check, and is not shown."
    return Digest(
        wiki, introduction, [_totals(index, wiki, now, before), *_lists(index, wiki, now), _actions(index, wiki, now)]
    )


def _totals(index: Index, wiki: str, now: str, before: str) -> Section:
    values, earlier = (
        {
            row["figure"]: row["value"]
            for row in index.records(values_sql(index, Scope(wiki), None, each, "edits_by_time"))
        }
        for each in (now, before)
    )
    rows = []
    for name, figure in FIGURES.items():
        value, was = values.get(name, 0), earlier.get(name, 0)
        texts = (
            ["not in this source", "", ""]
            if figure.lack(index, wiki)
            else [f"{value:,}", f"{was:,}", f"{value - was:+,}"]
        )
        rows.append([*map(Cell, [figure.label, *texts])])
    return Section("Totals", ["Figure", "Now", "The period before", "Change"], rows)


def _lists(index: Index, wiki: str, now: str) -> Iterator[Section]:
    def section(heading: str, header: list[str], rows: list[list[Cell]]) -> Section:
        lack = lack_of(index, wiki, *HISTORY)
        return Section(heading, header, [], lack) if lack else _shortened(heading, header, rows)

    scope = Scope(wiki)
    pages = index.records(f"{rows_sql(index, scope, FIGURES['new_pages'], now, {})} order by happened_at desc, title")
    rows = [
        [_page(prefixed(index, wiki, each["title_namespace"], each["title"])), _person(each["performer"])]
        for each in pages
    ]
    yield section("New pages", ["Page", "By"], rows)
    rows = [[_page(each["title"]), Cell(f"{each['edits']:,}")] for each in top_pages(index, scope, now, "saved_at")]
    yield section("The most edited", ["Page", "Edits"], rows)
    sql = (
        f"from first_edits where wiki_db = $wiki and {now.format(time='first_edit_at')} order by edits desc, user_text"
    )
    yield section(
        "Newcomers",
        ["Name", "Edits"],
        [[_person(each["user_text"]), Cell(f"{each['edits']:,}")] for each in index.records(sql, wiki=wiki)],
    )
    rows = [[_person(each["name"]), Cell(f"{each['edits']:,}")] for each in top_editors(index, scope, now, "saved_at")]
    yield section("Top editors", ["Name", "Edits"], rows)


def _actions(index: Index, wiki: str, now: str) -> Section:
    heading, header = "What administrators did", ["When", "By", "What", "Target", "Reason"]
    entries = index.records(f"""
        from ({log_sql(index, Scope(wiki), now.format(time="happened_at"), {})})
        where log_type in {ADMINISTRATIVE}
            and log_action not in ('delete_redir', 'delete_redir2', 'autopromote', 'move_prot')
        order by happened_at desc, log_id desc
    """)
    rows = [
        [
            Cell(f"{each['happened_at']:%Y-%m-%d %H:%M}"),
            _person(each["performer"]),
            Cell(wording.log_action(each)),
            _page(prefixed(index, wiki, each["page_namespace"], each["page_title"]) if each["page_title"] else None),
            Cell(each["reason"] or ""),
        ]
        for each in entries
    ]
    lack = lack_of_a_log(index, wiki)
    return Section(heading, header, [], lack) if lack else _shortened(heading, header, rows)


def _shortened(heading: str, header: list[str], rows: list[list[Cell]]) -> Section:
    note = "None." if not rows else f"And {len(rows) - MOST_ROWS:,} more." if len(rows) > MOST_ROWS else None
    return Section(heading, header, rows[:MOST_ROWS], note)


def _page(title: str | None) -> Cell:
    return Cell(title or "(not shown)", title)


def _person(name: str | None) -> Cell:
    """A link to a user page would notify its owner."""
    return Cell(name or "(not shown)", name and f"Special:Contributions/{name}")

"""Simulated wikis of any size, in Wikimedia's layout."""

import csv
from pathlib import Path
from random import Random

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mwhistory.load.layout.files import FOLDERS, OPTIONAL, table_folder
from mwhistory.mediawiki.namespaces import Title, canonical_namespaces
from mwhistory.mediawiki.tables import arrow_schema
from mwhistory.mediawiki.times import snapshot_end
from simulator.database import Database, Row
from simulator.story import ACTIONS, Story

SNAPSHOT = "2024-12"
START, END = snapshot_end("2020-12"), snapshot_end(SNAPSHOT)
# Every id, title and name of the pattern wiki holds these digits, and each copy has its own number in their place.
MARK, IDS_PER_COPY = 77_777, 1_000_000
FIRST_COPY = 10_000
# About one log entry for two revisions, as in the test wikis.
MIX = ACTIONS | {"create": 15, "move": 11, "delete": 6}

Tables = dict[str, pa.Table]


def pattern() -> Tables:
    story = Story(Database(START, first_id=MARK * IDS_PER_COPY), Random(1), variety=2_500, suffix=f" c{MARK}")
    story.play(3_750, END, MIX)
    return as_arrow(story.tables())


def write_even(root: Path, revisions: int, wikis: int) -> int:
    """Wiki number r has a share of 1/r, as wiki sizes roughly go. Gives the number of revisions written."""
    tables = pattern()
    size = len(tables["revision"]) + len(tables["archive"])
    left = total = max(round(revisions / size), wikis)
    for rank in range(wikis, 0, -1):
        copies = max(1, round(left / rank / sum(1 / each for each in range(1, rank + 1))))
        left -= copies
        write_wiki(root, f"w{rank:02}wiki", tables, copies)
    return (total - left) * size


def skewed_story(edits: int, group_changes: int, moves: int) -> Story:
    """One bot's edit war on one page, while its groups change and the page moves along a chain of titles."""
    story = Story(Database(START), Random(1))
    bot = story.accounts.register("War Bot")
    page = story.pages.create(Title(0, "Front_0"), "first", bot.actor)
    for number in range(1, edits):
        story.database.now += 60
        story.pages.edit(page, ("one way", "the other way")[number % 2], bot.actor, "undo")
        story.database.now += 1
        if number % (edits // group_changes) == 0:
            story.accounts.toggle_group(bot, "bot", story.steward)
        if number % (edits // moves) == 0:
            story.pages.move(page, Title(0, f"Front_{number}"), story.steward)
    return story


def as_arrow(tables: dict[str, list[Row]]) -> Tables:
    found = {name: pa.Table.from_pylist(tables.get(name, []), arrow_schema(name)) for name in FOLDERS.keys() - OPTIONAL}
    index = found["logging"].schema.get_field_index("log_params")
    return found | {
        "logging": found["logging"].set_column(index, "log_params", found["logging"][index].cast(pa.string()))
    }


def write_wiki(root: Path, wiki: str, tables: Tables, copies: int = 0, snapshot: str = SNAPSHOT) -> None:
    """The tables as they are, or some renumbered copies of the pattern's."""
    for name, table in tables.items():
        (folder := Path(table_folder(root, name, snapshot), f"wiki_db={wiki}")).mkdir(parents=True)
        numbers = range(FIRST_COPY, FIRST_COPY + (1 if name in ("slot_roles", "change_tag_def") else copies))
        rows = pa.concat_tables(_copy(table, number) for number in numbers) if copies else table
        pq.write_table(rows, folder / "part-0.parquet")
    (folder := root / "mediawiki/project_namespace_map" / f"snapshot={snapshot}").mkdir(parents=True, exist_ok=True)
    with (folder / f"{wiki}.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [f"{wiki}.example", "en", wiki, wiki, "", "", "", each.namespace, each.canonical_name,
             each.local_name, "", int(each.is_content), False, True]
            for each in canonical_namespaces()
        )  # fmt: skip


def _copy(table: pa.Table, number: int) -> pa.Table:
    def renumbered(name: str, column: pa.ChunkedArray) -> pa.ChunkedArray:
        if column.type == pa.int64():
            return pc.if_else(
                pc.greater_equal(column, MARK * IDS_PER_COPY), pc.add(column, (number - MARK) * IDS_PER_COPY), column
            )
        if name == "content_sha1":
            return pc.utf8_replace_slice(column, 0, 5, str(number))
        if column.type == pa.string():
            return pc.replace_substring_regex(column, rf"(c|i:){MARK}", rf"\1{number}")
        return column

    return pa.table({name: renumbered(name, table[name]) for name in table.column_names})

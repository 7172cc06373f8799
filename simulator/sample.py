"""Writes the sample in seeds/: two small wikis at two snapshots. Run it with `make seeds`."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random
from uuid import UUID

import pyarrow as pa
import pyarrow.csv

from mwhistory.constraints.schema import violations
from mwhistory.load.checks.coverage import Coverage
from mwhistory.load.sample import LIST_SEPARATOR, SEEDS
from mwhistory.mediawiki.namespaces import Namespace, Title, canonical_namespaces
from mwhistory.mediawiki.times import snapshot_end
from simulator.database import Database, Row
from simulator.protections import Restrictions
from simulator.story import ACTIONS, Story

GERMAN = {1: "Diskussion", 2: "Benutzer", 3: "Benutzer Diskussion", 12: "Hilfe", 13: "Hilfe Diskussion"}
ACTIONS_BY_SNAPSHOT = {"2024-11": 320, "2024-12": 24}
# Titles that careless code mistakes for markup, SQL or null.
AWKWARD_TITLES = ["NULL", "O'Neill's_\"marsh\"", "C:\\Reeds", "<b>Tide</b>_&_ebb"]
CATEGORIES = ["Birds", "Coasts", "Plants"]
COVERAGE = Coverage(
    has_words=True, has_protections=True, has_protected_titles=True, has_redirect_targets=True, has_texts=True
)


class LinkedStory(Story):
    """Some of its sentences have a link, or put their page in a category."""

    def _sentence(self) -> str:
        first, second, *rest = words = super()._sentence().split(" ")
        category = f"[[Category:{CATEGORIES[len(words) % 3]}]]\n" if len(words) % 2 else ""
        return " ".join([first, f"[[{second}]]" if len(words) % 5 == 0 else second, *rest]) + category


def german_namespaces() -> list[Namespace]:
    return [
        each._replace(
            local_name=GERMAN.get(each.namespace, each.local_name), aliases=("Benutzerin",) * (each.namespace == 2)
        )
        for each in canonical_namespaces()
    ]


def sample_tables() -> dict[str, list[Row]]:
    start = snapshot_end("2023-06")
    wikis = {
        "marshwiki": LinkedStory(Database(start), Random(1), variety=90),
        "moorwiki": LinkedStory(Database(start, german_namespaces(), is_legacy=True), Random(2), variety=90),
    }
    tables: defaultdict[str, list[Row]] = defaultdict(list)
    for wiki, story in wikis.items():
        _opening(story)
        for snapshot, actions in ACTIONS_BY_SNAPSHOT.items():
            story.play(actions, snapshot_end(snapshot), ACTIONS | {"merge": 3, "rename": 2})
            namespaces = [
                each._asdict() | {"aliases": LIST_SEPARATOR.join(each.aliases) or None}
                for each in story.database.namespaces
            ]
            about = {"hostname": f"{wiki}.example", **COVERAGE._asdict()}
            site = {"namespace": namespaces, "wiki": [about], "page_texts": story.pages.texts()}
            for table, rows in (story.tables() | site).items():
                tables[table] += [{"snapshot": snapshot, "wiki_db": wiki} | row for row in rows]
    tables["wbqc_violations"] = list(_violations(Random(3)))
    return tables


def write_seeds(folder: Path) -> None:
    for table, rows in sample_tables().items():
        pa.csv.write_csv(pa.Table.from_pylist(rows), folder / f"sample_{table}.csv")


def _violations(random: Random) -> Iterator[Row]:
    def statement(entity: str) -> str:
        return f"{entity}${UUID(int=random.getrandbits(128), version=4)}"

    constraints = [statement(f"P{number}") for number in (1, 2, 3)]
    for entity in (f"Q{number}" for number in range(1, 6)):
        possible = [(statement(entity), random.choice(constraints)) for _ in range(2)]
        for day in sorted(random.sample(range(1, 29), 4)):
            for pair in [each for each in possible if random.random() < 0.5] or [("", "")]:
                yield dict(zip(violations.c.keys(), (entity, f"202412{day:02}120000", *pair), strict=True))


def _opening(story: Story) -> None:
    """What the manual's examples look at, and one log entry that cannot be read."""
    for text in AWKWARD_TITLES:
        story.pages.create(Title(0, text), f"About {text}.", story.steward)
    page = story.pages.create(Title(0, "Grey_egret"), "A wading bird.", story.steward)
    account = story.accounts.register("Newcomer")
    story.database.now += 86_400
    restrictions: Restrictions = {"edit": ("autoconfirmed", story.database.now + 90 * 86_400)}
    story.pages.protections.set(page.id, page.title, restrictions, story.steward, "vandalism")
    story.pages.protections.set(
        spam := Title(0, "Cheap_feathers"), spam, {"create": ("sysop", None)}, story.steward, ""
    )
    story.pages.move(page, Title(0, "Grey_heron"), account.actor)
    story.accounts.rename(account, "Birdwatcher", story.steward)
    story.accounts.toggle_group(account, "sysop", story.steward)
    story.database.log("rights/rights", story.steward, Title(2, "Birdwatcher"), {}, ["now a member of staff"])


if __name__ == "__main__":
    write_seeds(Path(sys.argv[1]) if sys.argv[1:] else SEEDS)

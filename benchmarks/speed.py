"""`mwhistory run` against the floor job, each as a whole process, on input that this makes."""

import json
from collections import Counter
from pathlib import Path
from sys import executable

import duckdb

from benchmarks import inputs
from benchmarks.measure import MWHISTORY, Cost, measure
from mwhistory.home import Home
from mwhistory.publish.publications import chosen_publication


def compare(folder: Path, revisions: int, wikis: int, with_floor: bool = True) -> Cost:
    written = inputs.write_even(folder / "in", revisions, wikis)
    print(f"\n{written:,} revisions in {wikis} wikis, {_megabytes(folder / 'in'):,.0f} MB", flush=True)
    floor = with_floor and measure(executable, "-m", "benchmarks.floor", folder / "in", folder / "floor")
    cost = _run(folder)
    if floor:
        print(f"  {'floor':<14}{floor}\n  ratio to the floor: {cost.seconds / floor.seconds:.2f}", flush=True)
    return cost


def small(folder: Path) -> None:
    compare(folder, 6_000, 2)


def million(folder: Path) -> None:
    compare(folder, 1_000_000, 60)


def scale(folder: Path) -> None:
    one, ten = compare(folder / "one", 1_000_000, 60), compare(folder / "ten", 10_000_000, 60, with_floor=False)
    print(f"  ratio of ten million to one: {ten.seconds / one.seconds:.2f}")


def skew(folder: Path) -> None:
    story = inputs.skewed_story(edits=300_000, group_changes=2_000, moves=3_000)
    inputs.write_wiki(folder / "skewed" / "in", "warwiki", inputs.as_arrow(story.tables()))
    print("\n300,000 revisions in one edit war, by a bot with 2,000 group changes, along 3,000 moves", flush=True)
    skewed = _run(folder / "skewed")
    home = Home(folder / "skewed" / "home")
    history = chosen_publication(home, None).location(home, "mediawiki_history")
    rows = duckdb.read_parquet(f"{history}/*.parquet").filter("event_entity = 'revision'")
    found = dict(
        rows.project(
            "revision_id, (page_title_historical, len(event_user_groups_historical), revision_is_identity_revert)"
        ).fetchall()
    )
    bot, (page,) = (
        story.accounts.by_name["War Bot"],
        (each for each in story.pages.live.values() if not each.is_redirect),
    )
    wrong = 0
    for number, each in enumerate(page.revisions):
        by_bot = each.columns["actor"] == bot.actor["actor_id"]
        wrong += found[each.id] != (each.saved_as.text, len(bot.at(each.time)[1]) * by_bot, by_bot and number > 2)
    print(f"  revisions with a wrong title, groups or revert flag: {wrong}", flush=True)
    even = compare(folder / "even", len(found), 1, with_floor=False)
    print(f"  ratio of skewed to even: {skewed.seconds / even.seconds:.2f}")


def _run(folder: Path) -> Cost:
    cost = measure(*MWHISTORY, "run", folder / "in", home=folder / "home")
    nodes = json.loads((folder / "home/dbt/manifest.json").read_text())["nodes"]
    stages: Counter[str] = Counter()
    for result in json.loads((folder / "home/dbt/run_results.json").read_text())["results"]:
        if node := nodes.get(result["unique_id"]):
            stages[node["fqn"][1]] += result["execution_time"]
    print(
        "  seconds per stage, which overlap:",
        ", ".join(f"{name} {seconds:.0f}" for name, seconds in stages.items() if seconds >= 0.5),
    )
    print(f"  {'mwhistory run':<14}{cost}, {_megabytes(folder / 'home' / 'tables'):,.0f} MB of tables", flush=True)
    return cost


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*.parquet")) / 1e6

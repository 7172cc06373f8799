"""`mwhistory run` against the floor job, each as a whole process, on input that this makes."""

import json
import os
from collections import Counter
from pathlib import Path
from statistics import median_low
from sys import executable

from benchmarks import giants, inputs, shapes
from benchmarks.measure import MWHISTORY, Cost, measure, require
from mwhistory.home.folder import Home
from mwhistory.queries.published import Published
from mwhistory.system.words import counted
from simulator.story import Story


def compare(
    folder: Path,
    revisions: int,
    wikis: int,
    with_floor: bool = True,
    only: str = "",
    is_dense: bool = True,
    **variables: str,
) -> dict[str, Cost]:
    written = (
        inputs.write_even(folder / "in", revisions, wikis)
        if is_dense
        else shapes.write_ordinary(folder / "in", revisions)
    )
    print(f"\n{written:,} revisions in {counted(wikis, 'wiki')}, {_megabytes(folder / 'in'):,.0f} MB", flush=True)
    costs = {}
    for target in [only] if only else targets():
        costs[target] = run(folder, target, **variables)
        (built,) = _published(folder / target).records("select count(revision_id) as revisions from mediawiki_history")
        require(built["revisions"], written, "revisions built")
        if with_floor:
            floor = _floor(folder, target)
            print(f"  {'its floor':<14}{floor}; ratio {costs[target].seconds / floor.seconds:.2f}", flush=True)
    return costs


def _floor(folder: Path, target: str) -> Cost:
    """DuckDB's is over so soon that one slow moment would decide the ratio, so it is the median of three."""
    outputs = [folder / f"floor-{target}-{turn}" for turn in range(3 if target == "embedded" else 1)]
    return median_low(measure(executable, "-m", "benchmarks.floor", target, folder / "in", out) for out in outputs)


def targets() -> list[str]:
    return (os.environ.get("TARGETS") or "embedded local").split()


def small(folder: Path) -> None:
    compare(folder, 6_000, 2)


def million(folder: Path) -> None:
    compare(folder, 1_000_000, 60)


def scale(folder: Path) -> None:
    one, ten = (compare(folder / str(size), size, 60, False, MWHISTORY_MEMORY="4g") for size in (10**6, 10**7))
    _print_ratios("a million", ten, one)


def ordinary(folder: Path) -> None:
    """The headline: one wiki of ordinary proportions, and what reads it afterwards. REVISIONS sets its size."""
    revisions = int(os.environ.get("REVISIONS") or 1_000_000)
    memory = "2g" if revisions <= 5_000_000 else "4g"
    compare(folder, revisions, 1, only="embedded", is_dense=False, MWHISTORY_MEMORY=memory)
    for command in (["page", "--id", shapes.FIRST_ID + 99], ["at", "2024-06"], ["report", folder / "report.html"]):
        cost = measure(*MWHISTORY, *command, home=folder / "embedded", MWHISTORY_MEMORY=memory)
        print(f"  {command[0]:<14}{cost}", flush=True)


def dense(folder: Path) -> None:
    compare(folder, int(os.environ.get("REVISIONS") or 1_000_000), 1, only="embedded", MWHISTORY_MEMORY="2g")


def sandboxes(folder: Path) -> None:
    _untidy(folder, "76,000 articles from five sandboxes", shapes.write_sandboxes(folder / "in", 76_000), "2g")


def round_trips(folder: Path) -> None:
    for times in (1, 1_000, 2_000):
        written = shapes.write_round_trips(folder / str(times) / "in", times)
        _untidy(folder / str(times), f"One page deleted and restored {times:,} times", written, "2g")


def blocked(folder: Path) -> None:
    _untidy(folder, "500,000 blocked accounts without edits", shapes.write_blocked(folder / "in", 500_000), "1g")


def _untidy(folder: Path, name: str, written: int, memory: str) -> None:
    print(f"\n{name}, with {memory}", flush=True)
    run(folder, "embedded", MWHISTORY_MEMORY=memory)
    (built,) = _published(folder / "embedded").records("select count(revision_id) as revisions from mediawiki_history")
    require(built["revisions"], written, "revisions built")


def huge(folder: Path) -> None:
    """Whether time and scratch disk grow as the rows do, in little memory. REVISIONS sets the larger size."""
    revisions = int(os.environ.get("REVISIONS") or 20_000_000)
    quarter, whole = (
        compare(folder / str(size), size, 1, with_floor=False, only="embedded", is_dense=False, MWHISTORY_MEMORY="1g")
        for size in (revisions // 4, revisions)
    )
    _print_ratios("a quarter of the rows", whole, quarter)


def giant(folder: Path) -> None:
    written = giants.write_giant(folder / "in", "giantwiki", pages=500, moves=50_000, revisions=5_000_000)
    print("\nOne component of 50,000 moves and 5 million revisions", flush=True)
    for target in targets():
        cost = run(folder, target)
        require(giants.right_titles(_published(folder / target), "giantwiki"), written, "right titles")
        print(f"  largest Python worker: {cost.worker_megabytes:,.0f} MB", flush=True)


def moves(folder: Path) -> None:
    written = giants.write_giant(
        folder / "in", "movewiki", pages=600_000, moves=2_400_000, revisions=3_000_000, is_chained=False
    )
    print("\n2.4 million moves, four for each page", flush=True)
    cost = run(folder, "local")
    require(giants.right_titles(_published(folder / "local"), "movewiki"), written, "right titles")
    seconds = _seconds(folder / "local")["model.mwhistory.int_components"]
    print(f"  finding components: {seconds:.0f} s, {seconds / cost.seconds:.1%} of the build", flush=True)


def skew(folder: Path) -> None:
    story = inputs.skewed_story(edits=300_000, group_changes=2_000, moves=3_000)
    inputs.write_wiki(folder / "skewed" / "in", "warwiki", inputs.as_arrow(story.tables()))
    print("\n300,000 revisions in one edit war, by a bot with 2,000 group changes, along 3,000 moves", flush=True)
    skewed = {target: run(folder / "skewed", target) for target in targets()}
    for target in skewed:
        wrong = _wrong_in_edit_war(story, _published(folder / "skewed" / target))
        require(wrong, 0, "revisions with a wrong title, groups or revert flag")
    _print_ratios("an even wiki", skewed, compare(folder / "even", 300_000, 1, with_floor=False))


def _wrong_in_edit_war(story: Story, published: Published) -> int:
    found = dict(
        published.execute("""
            select revision_id, (page_title_historical, len(event_user_groups_historical), revision_is_identity_revert)
            from mediawiki_history where event_entity = 'revision'
        """).fetchall()
    )
    bot, (page,) = (
        story.accounts.by_name["War Bot"],
        (each for each in story.pages.live.values() if not each.is_redirect),
    )
    wrong = 0
    for number, each in enumerate(page.revisions):
        by_bot = each.columns["actor"] == bot.actor["actor_id"]
        wrong += found.get(each.id) != (each.saved_as.text, len(bot.at(each.time)[1]) * by_bot, by_bot and number > 2)
    return wrong


def run(folder: Path, target: str, **variables: str) -> Cost:
    home = folder / target
    cost = measure(*MWHISTORY, "run", folder / "in", home=home, MWHISTORY_TARGET=target, **variables)
    nodes, stages = json.loads((home / "dbt/manifest.json").read_text())["nodes"], Counter[str]()
    for key, seconds in _seconds(home).items():
        stages[nodes[key]["fqn"][1] if key in nodes else "other"] += round(seconds * 10)
    print(f"  {target:<14}{cost}, {_megabytes(home / 'tables'):,.0f} MB of tables, at most {cost.disk_megabytes:,.0f}")
    listed = ", ".join(f"{name} {tenths / 10:.0f}" for name, tenths in stages.items() if tenths >= 10)
    print(f"    seconds per stage, which overlap: {listed}", flush=True)
    return cost


def _seconds(home: Path) -> dict[str, float]:
    results = json.loads((home / "dbt/run_results.json").read_text())["results"]
    return {each["unique_id"]: each["execution_time"] for each in results}


def _published(home: Path) -> Published:
    return Published.open(None, home=Home(home))


def _print_ratios(yardstick: str, costs: dict[str, Cost], others: dict[str, Cost]) -> None:
    ratios = ", ".join(f"{target} {cost.seconds / others[target].seconds:.2f}" for target, cost in costs.items())
    print(f"  ratio to {yardstick}: {ratios}", flush=True)


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*.parquet")) / 1e6

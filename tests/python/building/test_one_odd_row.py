"""Changing one row's time changes no page outside that row's component."""

from random import Random

import pytest
from fixtures import load_tables
from projects import built

from benchmarks import inputs
from mwhistory.home.folder import Home
from mwhistory.mediawiki.times import to_digits
from mwhistory.queries.built import add_built_tables
from simulator.database import Database
from simulator.story import ACTIONS, SPAN_ACTIONS, Story

SEEDS = range(36)
COLUMNS = [("revision", "rev_timestamp"), ("archive", "ar_timestamp"), ("logging", "log_timestamp")]
ROWS = {
    "mediawiki_page_history": "* exclude (wiki_db)",
    "mediawiki_redirect_history": "* exclude (wiki_db)",
    "mediawiki_protection_history": "* exclude (wiki_db)",
    "mediawiki_history": "columns('^(page_|revision_|event_timestamp)')",
}


def tables_of(seed):
    story = Story(Database(inputs.START, is_legacy=seed % 2), Random(seed % 2), variety=300)
    story.play(400, inputs.END, ACTIONS | SPAN_ACTIONS | {"create": 30, "delete": 9})
    return story.tables()


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """Each seed's wiki, and the title of the row that has another time there."""
    wikis, titles = {f"whole{each}": tables_of(each) for each in (0, 1)}, {}
    for seed in SEEDS:
        dice, (table, column), tables = Random(seed), COLUMNS[seed // 2 % 3], wikis[f"whole{seed % 2}"]
        rows = list(tables[table])
        at = dice.choice([at for at, each in enumerate(rows) if each.get("log_namespace") != 2])
        row = rows[at] = rows[at] | {column: to_digits(dice.randrange(inputs.START - 10**8, inputs.END + 10**8))}
        title_today = next(
            (each["page_title"] for each in tables["page"] if each["page_id"] == row.get("rev_page")), None
        )
        wikis[f"w{seed}"], titles[seed] = tables | {table: rows}, title_today or row.get("ar_title") or row["log_title"]
    published = built(load_tables(Home(tmp_path_factory.mktemp("odd")), wikis))
    add_built_tables(published)
    return published, titles


@pytest.mark.parametrize("seed", SEEDS)
def test_no_other_component_changes(changed, seed):
    published, titles = changed
    wikis = f"w{seed}", f"whole{seed % 2}"
    touched = f"""
        select page_id from int_page_states semi join (
            select component from int_page_states where wiki_db in {wikis} and title = $title
        ) using (component) where page_id is not null
    """
    for dataset, columns in ROWS.items():
        others = f"page_id > 0 and page_id not in ({touched})"
        sql = f"select {columns} from {dataset} where wiki_db = $wiki and {others} order by all"
        one, other = (published.records(sql, wiki=each, title=titles[seed]) for each in wikis)
        assert one == other != []

"""Every figure equals its list, and none says 0 for what its source cannot tell."""

import html
import re
from random import Random

import pytest
from fixtures import load_tables, unpacked
from lxml.html import fromstring
from projects import built, latest

from mwhistory.home.folder import Home
from mwhistory.load.loader import Request, load
from mwhistory.mediawiki.times import snapshot_end
from mwhistory.system.reporting import Reporter
from mwhistory.web.app import create_app
from mwhistory.web.figures import FIGURES, SPLITS
from mwhistory.web.latest import Latest
from simulator.database import Database
from simulator.story import ACTIONS, Story

THIN = ["no_log", "log_only", "latest_only", "no_hashes"]


def load_thin(home, folder):
    stub, log = (unpacked(f"betawiki/{each}.xml.gz") for each in ("stub-meta-history", "pages-logging"))
    latest_only = re.sub(rb"(?s)<revision>(?:(?!</page>).)*<revision>", b"<revision>", stub)
    no_hashes = re.sub(rb'<sha1>\w+</sha1>| sha1="\w+"', b"", stub)
    forms = {
        "full": [stub, log],
        "no_log": [stub],
        "log_only": [log],
        "latest_only": [latest_only, log],
        "no_hashes": [no_hashes, log],
    }
    for wiki, contents in forms.items():
        files = [folder / f"{wiki}{number}.xml" for number in range(len(contents))]
        for file, content in zip(files, contents, strict=True):
            file.write_bytes(content)
        load(home, Request([*map(str, files)], wiki, "2024-12"))


@pytest.fixture(scope="module")
def client(built_once):
    def make(folder):
        story = Story(Database(snapshot_end("2013-12")), Random(3), variety=30)
        story.play(150, snapshot_end("2024-10"), ACTIONS | {"hide": 12})
        story.play(90, snapshot_end("2024-11") + 2 * 86_400, ACTIONS | {"hide": 12})
        load_thin(home := load_tables(Home(folder / "home"), {"old": story.tables()}), folder)
        built(home)

    with Latest(latest(Home(built_once("figures", make) / "home")).home, is_public=False) as served:
        served.start(Reporter())
        yield create_app(served, "127.0.0.1").test_client()


def listed(client, address):
    """What a list adds up to: its net bytes if that is its figure, or else its number of rows."""
    rows = client.get(f"{address}&format=json").json
    return sum(each["size_change"] or 0 for each in rows) if "figure=net_bytes" in address else len(rows)


def number(text):
    return int(text.split()[-1].replace(",", ""))


@pytest.mark.parametrize("split", SPLITS)
@pytest.mark.parametrize("chosen", ["", "from=2024-11-03&to=2024-11-29&period=week&bots=0"])
def test_every_tile_and_bar_leads_to_what_it_counts(client, split, chosen):
    page = fromstring(client.get(f"/old?split={split}&{chosen}").text)
    bars = {each.get("href"): number(each.get("aria-label")) for each in page.xpath("//*[@class='slots']//a[@href]")}
    tiles = {each.get("href"): number(each.text_content()) for each in page.xpath("//*[@data-figure]//a")}
    assert len(page.xpath("(//*[@class='slots'])[1]/span")) == (5 if chosen else 132)
    # Of the whole life, every bar of the busy end and every seventh of the others.
    followed = [
        each for at, each in enumerate(bars) if chosen or (bars[each] and (at % 7 == 0 or "from=2024-11" in each))
    ]
    assert {re.search(r"figure=(\w+)|$", each)[1] for each in followed if bars[each]} >= {*FIGURES} - {
        "blocks",
        "new_accounts",
        chosen and "active_editors",
    }
    assert {each: listed(client, each) for each in [*followed, *tiles]} == {
        each: bars[each] for each in followed
    } | tiles


def test_hidden_authors_are_edits_and_no_editor(client):
    rows = client.get("/old?split=who&period=year&format=json").json
    assert {(each["edits"] > 0, each["editors"]) for each in rows if each["part"] == "hidden"} - {(False, 0)} == {
        (True, 0)
    }


def test_a_wiki_stops_where_its_data_end_and_its_last_month_is_marked(client):
    *_, november, december = client.get("/old?format=json").json
    assert (november["is_whole"], december["month"], december["is_whole"]) == (True, "2024-12", False)
    wikis = {each["wiki_db"]: each for each in client.get("/?format=json&sort=data_end&order=asc").json}
    assert (next(iter(wikis)), wikis["old"]["month"], wikis["old"]["data_end"][:9]) == ("old", "2024-11", "2024-12-0")


@pytest.mark.parametrize("wiki", THIN)
def test_no_figure_says_zero_where_the_full_source_has_more(client, wiki):
    full, thin = (
        {each["year"]: each for each in client.get(f"/{name}?period=year&format=json").json} for name in ("full", wiki)
    )
    assert [(year, name) for year in thin for name in FIGURES if thin[year][name] == 0 != full[year][name]] == []
    unknown = [name for name in FIGURES if thin["2023"][name] is None]
    assert unknown
    for name in unknown:
        address = f"/{wiki}/{FIGURES[name].rows}?figure={name}"
        (words,) = re.findall(r'class="unknown">(Not in this source[^<]*)', client.get(address).text)
        assert [html.unescape(words) in client.get(f"{address}&format={each}").text for each in ("csv", "json")] == [
            True,
            True,
        ]


def test_a_list_of_administrators_names_those_whose_groups_are_unknown(client):
    for address in ("/full/people?group=sysop", "/full/at/2024?group=sysop"):
        assert all(re.search(r"may lack some.*Admin", client.get(address + each).text) for each in ("", "&format=csv"))
    assert "Deleted edits count" not in client.get("/full").text

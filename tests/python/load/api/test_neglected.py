"""Wikis that are not well kept, and changes that no log tells of, on a real MediaWiki of any version."""

import sqlite3
from contextlib import closing
from random import Random

import httpx
import pytest
from fixtures import stored
from projects import built
from servers import PASSWORD

from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.load.loader import Request, load
from mwhistory.load.refresh import refresh
from mwhistory.mediawiki.api import Api, ApiError
from mwhistory.mediawiki.times import today
from mwhistory.system.reporting import Reporter
from simulator.mediawiki import BOT_NAME, BOT_PASSWORD

REVISION = "<revision><timestamp>{}</timestamp><contributor><ip>192.0.2.1</ip></contributor><text>{}</text></revision>"
TITLES = ["Heron", "Egret", "Talk:Heron", "Bittern", "Help:Crane", "Stork"]


class Operator:
    def __init__(self, wiki, api, dice):
        self.wiki, self.api, self.dice, self.count = wiki, api, dice, 0
        self.token = api.query({"meta": "tokens"})["query"]["tokens"]["csrftoken"]

    def act(self, **fields):
        return self.api._ask({name: str(each) for name, each in fields.items()} | {"token": self.token}, is_secret=True)

    def title(self):
        return self.dice.choice(TITLES)

    def edit(self, title=None, **more):
        self.count += 1
        self.act(action="edit", title=title or self.title(), text=f"text {self.count}", **more)

    def move(self):
        self.act(action="move", to=self.title(), noredirect=1, **{"from": self.title()})

    def delete(self):
        self.act(action="delete", title=self.title())

    def restore(self):
        self.act(action="undelete", title=self.title())

    def protect(self):
        title, level = self.title(), self.dice.choice(["sysop", "autoconfirmed", "all"])
        is_there = not self.api.query({"titles": title})["query"]["pages"][0].get("missing")
        self.act(action="protect", title=title, protections=f"{'edit' if is_there else 'create'}={level}")

    def redirect(self):
        self.act(action="edit", title=self.title(), text=f"#REDIRECT [[{self.title()}#Food]]")

    def delete_with_a_hidden_title(self):
        self.edit(title := self.title())
        entry = self.act(action="delete", title=title)["delete"]["logid"]
        self.act(action="revisiondelete", type="logging", ids=entry, hide="content")

    def tag_or_delete_the_tag(self):
        if self.wiki.sql("select 1 from change_tag_def where ctd_name = 'survey' and ctd_user_defined"):
            return self.act(action="managetags", operation="delete", tag="survey")
        self.act(action="managetags", operation="create", tag="survey")
        self.edit("Tagged", tags="survey")

    def import_by_script(self, revisions=None):
        self.count += 1
        times = [f"{2000 + self.count}-01-01T{at // 60:02}:{at % 60:02}:00Z" for at in range(revisions or 60)]
        rows = "".join(REVISION.format(time, time) for time in times)
        self.wiki.script("importDump", given=f"<mediawiki><page><title>{self.title()}</title>{rows}</page></mediawiki>")

    def add_an_account_by_script(self):
        self.count += 1
        self.wiki.script("createAndPromote", "--bot", f"Helper{self.count}", BOT_PASSWORD[::-1])


@pytest.fixture
def operator(new_wiki):
    with pytest.MonkeyPatch.context() as patch, closing(Api(httpx.URL(f"{new_wiki.url}/api.php"), BOT_NAME)) as api:
        patch.setenv("MWHISTORY_API_PASSWORD", BOT_PASSWORD)
        operator = Operator(new_wiki, api, Random(0))
        patch.undo()
        for title in TITLES[:4]:
            operator.edit(title)
        yield operator


@pytest.fixture
def fetched(new_wiki, tmp_path_factory):
    def home():
        load(home := Home(tmp_path_factory.mktemp("home")), Request([f"{new_wiki.url}/api.php"], "w", "2024-12"))
        return home

    return home


def refreshed(home):
    assert refresh(home, "2024-12", False, 0, Reporter())[2] == []
    return stored(home)


def warnings(home):
    return " ".join(read_loads(home, "2024-12")["w"].warnings)


@pytest.mark.parametrize("seed", [1, 2])
def test_after_any_story_a_refresh_equals_a_first_fetch(operator, fetched, monkeypatch, seed):
    """Old rows are not read again here, so only what is noticed can lead there."""
    monkeypatch.setattr("mwhistory.load.api.fetch.FEW_REVISIONS", 0)
    monkeypatch.setattr("mwhistory.load.api.fetch.LATE_SECONDS", 0)
    home, operator.dice = fetched(), Random(seed)
    monkeypatch.setattr("mwhistory.load.api.fetch.Fetch._laps", lambda fetch: [])
    usual = [operator.edit, operator.move, operator.delete, operator.restore] * 3
    usual += [operator.protect, operator.redirect] * 2
    rare = [operator.delete_with_a_hidden_title, operator.import_by_script, operator.add_an_account_by_script]
    for _ in range(2):
        for action in operator.dice.sample([*usual, *rare, operator.tag_or_delete_the_tag], len(usual) + 4):
            try:
                action()
            except ApiError as error:
                assert error.code in ("missingtitle", "articleexists", "selfmove", "cantundelete", "cantdelete")
        assert refreshed(home) == stored(fetched())


def protect_and_redirect(operator):
    operator.act(action="protect", title="Heron", protections="edit=sysop|move=sysop", expiry="1 week|never", cascade=1)
    operator.act(action="protect", title="Help:Spam", protections="create=autoconfirmed")
    operator.act(action="move", to="Grey heron", **{"from": "Heron"})
    operator.wiki.sql("insert into interwiki values ('birds', 'http://birds.example/$1', '', '', 1, 0)")
    operator.act(action="edit", title="Egret", text="#REDIRECT [[birds:little egret#In winter]]")
    operator.act(action="edit", title="Talk:Heron", text="#REDIRECT [[Special:RecentChanges]]")


def test_the_api_gives_the_redirects_and_protections_of_the_database(operator, fetched, mariadb, monkeypatch):
    protect_and_redirect(operator)
    monkeypatch.setenv("MWHISTORY_DB_PASSWORD", PASSWORD)
    load(home := fetched(), Request([mariadb.url("newwiki")], "database", today()))
    load(home, Request([f"{operator.wiki.url}/api.php"], "api", today()))
    published = built(home)
    for dataset, columns, count in (("redirect", "wiki_db, inferred_from", 3), ("protection", "wiki_db", 5)):
        sql = f"select * exclude ({columns}) from mediawiki_{dataset}_history where wiki_db = '{{}}' order by all"
        by_api, by_database = (published.records(sql.format(each)) for each in ("api", "database"))
        assert (by_api, len(by_api), {each["ended_by"] for each in by_api}) == (by_database, count, {None})


def test_a_redirect_without_a_target_is_asked_for_only_once_in_a_lap(operator, fetched, new_wiki, monkeypatch):
    monkeypatch.setattr("mwhistory.load.api.fetch.FEW_REVISIONS", 0)
    monkeypatch.setattr("mwhistory.load.api.fetch.REFRESHES_PER_LAP", 3)
    new_wiki.sql("update page set page_is_redirect = 1 where page_title = 'Egret'")
    home, asked, query = fetched(), [], Api.query
    monkeypatch.setattr(Api, "query", lambda api, parameters: asked.append(parameters) or query(api, parameters))
    for _ in range(3):
        before = refreshed(home)
    assert sum("redirects" in each for each in asked) == 1
    new_wiki.sql("insert into redirect select page_id, 0, 'Heron', '', '' from page where page_title = 'Egret'")
    for _ in range(3):
        after = refreshed(home)
    assert before != after == stored(fetched())


def test_a_mirror_of_an_earlier_release_gets_its_protections(operator, fetched, monkeypatch):
    protect_and_redirect(operator)
    monkeypatch.setattr("mwhistory.load.api.fetch.LATE_SECONDS", -5)
    whole = stored(home := fetched())
    with closing(sqlite3.connect(*home.root.glob("fetched/*.sqlite"))) as db:
        db.executescript("""
            drop table protections; drop table protected; drop table targets;
            update log set type = null where type = 'protect';
            update state set json = json_remove(json, '$.has_protections')
        """)
    monkeypatch.setattr("mwhistory.load.api.fetch.Fetch._laps", lambda fetch: [])
    assert refreshed(home) == whole


def test_a_page_of_a_removed_content_model_loses_only_what_fails(operator, fetched, new_wiki):
    clean = stored(fetched())
    new_wiki.sql("update page set page_content_model = 'sanitized-css' where page_title = 'Egret'")
    found = stored(home := fetched())
    assert "fails to give `info` of pages for 1 row, so that is left out: Egret." in warnings(home)
    unknown = {"page_is_redirect": None, "page_latest": 0}
    assert found == clean | {
        "page": [each | unknown if each["page_title"] == "Egret" else each for each in clean["page"]]
    }
    assert refreshed(home) == found


def test_a_log_that_is_private_is_noticed(operator, fetched, new_wiki):
    for number in range(5):
        operator.act(action="move", to=f"Heron {number}", **{"from": f"Heron {number - 1}" if number else "Heron"})
        operator.act(action="delete", title=f"Heron {number - 1}" if number else "Heron")
    assert "no entry of type" not in warnings(fetched())
    new_wiki.configure("$wgLogRestrictions['move'] = $wgLogRestrictions['delete'] = 'delete';")
    assert all(f"no entry of type `{each}`" in warnings(home) for home in [fetched()] for each in ("move", "delete"))


def test_a_list_that_is_disabled_or_enabled_later_is_followed(operator, fetched, new_wiki):
    home, whole = fetched(), stored(fetched())
    new_wiki.configure("$wgAPIListModules['allusers'] = 'ApiQueryDisabled';")
    assert (refreshed(home), "withholds its list of accounts" in warnings(home)) == (stored(fetched()), True)
    new_wiki.configure("")
    assert (refreshed(home), "withholds its list" in warnings(home)) == (whole, False)


def test_many_edits_in_a_row_to_one_page_are_no_endless_continuation(operator, fetched, new_wiki):
    home = fetched()
    for _ in range(25):
        operator.edit("Heron")
    new_wiki.configure("if (isset($_GET['garvlimit'])) $_GET['garvlimit'] = 1;")
    assert refreshed(home) == stored(fetched())


def test_a_read_only_wiki_is_called_so(new_wiki, home, mwhistory, logged_in):
    new_wiki.configure("$wgReadOnly = 'Archived';")
    said = mwhistory("load", f"{new_wiki.url}/api.php").err
    assert ("is read-only" in said, "BotPasswords" in said) == (True, False)

"""What a stranger reads on the pages of the explorer."""

import re
from datetime import timedelta
from random import Random

import pytest
from fixtures import load_tables
from lxml.html import fromstring
from projects import built, latest

from benchmarks import inputs
from mwhistory.home.folder import Home
from mwhistory.mediawiki.namespaces import Title
from mwhistory.system.errors import Failure
from mwhistory.system.reporting import Reporter
from mwhistory.web import wording
from mwhistory.web.app import create_app
from mwhistory.web.latest import Latest
from simulator.database import Database
from simulator.story import Story

DAY = int(timedelta(days=1).total_seconds())
SIX = "2001:DB8:0:0:0:0:0:1"


def small_story():
    story = Story(db := Database(inputs.END - 30 * DAY), Random(1))
    ann, bea = (story.accounts.register(name) for name in ("Ann", "Bea"))
    page = story.pages.create(Title(0, "Όρος_Straße"), "A hill.", story.accounts.address(SIX))

    def block(action, name, **params):
        db.now += DAY
        db.log(f"block/{action}", story.steward, Title(2, name), {"6::flags": "nocreate"} | params, [], comment="spam")

    story.accounts.toggle_group(ann, "sysop", story.steward)
    db.now += DAY
    story.pages.move(page, Title(0, "Hill"), ann.actor)
    for by, restrictions in ((ann, {"edit": ("sysop", None)}), (bea, {}), (ann, {"move": ("sysop", inputs.END + DAY)})):
        db.now += DAY
        story.pages.protections.set(page.id, page.title, restrictions, by.actor, "edit war")
    story.pages.protections.set(spam := Title(0, "Pills"), spam, {"create": ("sysop", None)}, ann.actor, "")
    story.accounts.rename(ann, "Anna", story.steward)
    block("block", "Bea", **{"5::duration": "1 week"})
    block("reblock", "Bea", sitewide=False, **{"5::duration": "2 weeks", "7::restrictions": {"pages": {0: "Hill"}}})
    block("unblock", "Bea")
    for address in (SIX, "192.0.2.77"):
        block("block", address, **{"5::duration": "1 year"})
    db.now += DAY
    db.log("delete/revision", bea.actor, page.title, {}, [], page.id)
    return story


def served(home, is_public=False):
    with Latest(home, is_public) as shown:
        shown.start(Reporter())
        yield create_app(shown, "127.0.0.1").test_client()


@pytest.fixture(scope="module")
def client(built_once):
    folder = built_once("reading", lambda folder: built(load_tables(Home(folder), {"w": small_story().tables()})))
    yield from served(Home(folder))


@pytest.fixture(scope="module")
def with_texts(many_wikis):
    yield from served(many_wikis.home)


def text(client, address, place="//main"):
    return " ".join(" ".join(each.text_content() for each in fromstring(client.get(address).text).xpath(place)).split())


def test_a_page_tells_its_state_on_top_and_both_people_of_a_protection(client):
    assert "move, administrators only, until 2025-01-02 00:00" in text(
        client, "/w/page/Hill", "//*[@class='card today']"
    )
    assert re.search(r"lifted by Bea\s*Ann", text(client, "/w/page/Hill"))
    moved = client.get("/w/page/Όρος_Straße").text
    assert ("left behind by a move" in moved, 'class="tag guess"' in moved, ">move-conflict" in moved) == (
        True,
        False,
        False,
    )
    assert "creating Pills, administrators only, with no end" in text(client, "/w/page/pills")


def test_blocks_are_told_apart_with_their_terms_also_of_an_address(client):
    told = text(client, "/w/user/Bea")
    assert re.search(
        "blocked.*for 1 week, until 2024-12-14.*block changed.*for 2 weeks.*only from Hill.*unblocked", told
    )
    for address in ("2001:db8::1", "192.0.2.77"):
        assert "Blocked for 1 year, until 2025-12" in text(client, f"/w/user/{address}", "//*[@class='card today']")


def test_an_administrator_is_one_since_they_became_one_and_any_entry_is_an_action(client):
    (state,) = client.get("/w/at/2024-12-20?group=sysop&format=json").json[-1:]
    assert (state["user_text"], state["in_group_since"][:10], state["start_timestamp"][:10]) == (
        "Anna",
        "2024-12-02",
        "2024-12-06",
    )
    assert "In the group sysop since 2024-12-02" in text(client, "/w/user/Anna")
    (bea,) = client.get("/w/people?from=2024-12-12&format=json").json
    assert (bea["user_text"], bea["administrative_actions"]) == ("Bea", 1)
    assert "The data of w end at 2024-12-12" in text(client, "/w/at/2025-06")


def test_the_events_show_both_titles_and_each_reason(client):
    assert all("Όρος Straße → Hill" in text(client, f"/w/events?figure={each}") for each in ("moves", "log"))
    assert "edit war" in text(client, "/w/events?figure=log&log_type=protect&performer=Bea")


@pytest.mark.parametrize(
    ("typed", "name", "standing"),
    [
        ("ΟΡΟΣ", "Όρος Straße", "current"), ("strasse", "Όρος Straße", "current"), ("[[hill|x]]", "Hill", "current"),
        ("https://w/wiki/Hill", "Hill", "current"), ("2001:db8::1", SIX, "current"), ("Ann", "Ann", "former"),
        ("pil", "Pills", "protected"),
    ],
)  # fmt: skip
def test_search_takes_what_people_paste(client, typed, name, standing):
    found = client.get("/w/search", query_string={"q": typed, "format": "json"}).json
    assert (name, standing) in [(each["name"], each["standing"]) for each in found]


def test_a_form_keeps_what_was_chosen_also_beside_a_typo(client):
    def fields(address):
        return {name: value for name, value in fromstring(client.get(address).text).forms[1].fields.items() if value}

    assert fields("/w/edits?namespace=talk&from=yesterday&bots=0") == {
        "namespace": "1",
        "from": "yesterday",
        "bots": "0",
    }
    assert fields("/w/people?sort=kind&order=desc") == {"sort": "kind", "order": "desc"}
    assert (fields("/w/at?date=noon"), "'noon' is not a time" in text(client, "/w/at?date=noon")) == (
        {"date": "noon"},
        True,
    )
    download = client.get("/w/edits?from=2024&to=2025&format=csv").headers["Content-Disposition"]
    assert download == 'attachment; filename="w-edits-from-2024-to-2025.csv"'


def test_a_text_is_coloured_by_author_and_stays_text(with_texts):
    page = fromstring(with_texts.get("/townwiki/text/Page_1").text)
    runs = page.xpath("//*[@class='wikitext']/a")
    assert ("<script>alert(1)</script>" in "".join(each.text for each in runs), page.xpath("//script")) == (True, [])
    (edit,) = with_texts.get(runs[1].get("href") + "&format=json").json
    assert (edit["revision_id"], edit["added_text"][:9]) == (2, "Its mayor")
    assert [text(with_texts, "/townwiki/edits?revision=3", each) for each in ("//del", "//ins")] == ["900", "100"]
    assert "Added 1 word, of which 0 are" in text(with_texts, "/townwiki/user/Editor_22")
    assert "1 page in Ports" in text(with_texts, "/townwiki/at/2020-01-02?category=Ports")
    for address in ("text/Hauptseite", "page/Hauptseite", "user/Emil", "edits", "at/2023?category=X"):
        assert "with --text" in text(with_texts, f"/betawiki/{address}")


def test_every_code_in_the_datasets_and_the_check_has_words(many_wikis):
    codes = " union ".join(
        f"select inferred_from from mediawiki_{each}_history" for each in ("page", "user", "redirect", "protection")
    )
    assert {each for (each,) in many_wikis.execute(codes).fetchall()} - {*wording.SURE, *wording.DOUBTFUL} == {None}
    guards = many_wikis.execute("select distinct metric from history_verdicts where check_name <> 'growth'").fetchall()
    assert {each for (each,) in guards} - wording.GUARDS.keys() == {"revisions_copied"}


def test_a_refusal_is_told_in_words_on_every_view_before_and_after_it_is_accepted(home):
    tables = small_story().tables()
    with pytest.raises(Failure, match="is refused"):
        built(load_tables(home, {"w": tables | {"revision": tables["revision"] + tables["revision"][:1]}}))
    for client in served(home):
        assert "it is not published, and may be wrong" in text(client, "/w/page/Hill")
        assert "1 revisions are in the history more than once" in text(client, "/check")
    built(load_tables(home, {"w": tables}))
    with pytest.raises(Failure, match="is refused"):
        built(load_tables(home, {"w": tables | {"revision": tables["revision"][1:]}}))
    for client in served(home):
        assert re.match("The check w: 1 of 3 revisions are gone.*--accept REASON", text(client, "/check"))
        assert "was refused by the check" in text(client, "/w/people")
    for client in served(home, is_public=True):
        assert "refused" not in text(client, "/check") + text(client, "/w")
    assert latest(built(home, accepted_reason="purged").home).publication.accepted_reason == "purged"
    for client in served(home):
        assert re.search("published anyway. purged ?w: 1 of 3 revisions are gone", text(client, "/check"))
        assert "published against the check" in text(client, "/w/edits")

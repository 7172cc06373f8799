"""Redirects and protections of simulated wikis, against what each wiki was after every action."""

import json
from datetime import UTC, datetime
from random import Random

import pytest
from fixtures import load_tables
from projects import built

from benchmarks import inputs
from mwhistory.home.folder import Home
from mwhistory.mediawiki.namespaces import Title
from simulator.database import Database
from simulator.story import ACTIONS, RARE_ACTIONS, SPAN_ACTIONS, Story

CERTAIN = ACTIONS | SPAN_ACTIONS | {"restore_partly": 0, "restore_onto_page": 0, "hide": 0, "import": 2}
SEEDS = range(4)
DAY, FOREVER = 86_400, None


def played(seed):
    """A story, and at a moment between any two actions its redirects and its protections."""
    random, moments = Random(seed), {}
    story = Story(Database(inputs.START, is_legacy=seed == 3), random, variety=25)
    weights = CERTAIN | ({"restore": 0, "merge": 0, "import": 0} if story.database.is_legacy else {})
    for _ in range(300):
        story.database.now += random.choice([60, DAY, 4 * DAY])
        story.act(*random.choices(list(weights), list(weights.values())))
        story.database.now += 30
        pages, protections = story.pages, story.pages.protections
        titles = {page.id: page.title for page in pages.live.values()}
        moments[story.database.now] = (
            {(*page.title, *pages.target_of(page.text)) for page in pages.live.values() if page.is_redirect},
            {
                (*titles.get(subject, subject), action, level)
                for subject in protections.stored
                for action, (level, _) in protections.in_force(subject).items()
            },
        )
    return story, moments


def untidy(seed):
    """With every kind of event, many in one second, and a tenth of the log lost."""
    random = Random(seed)
    story = Story(Database(inputs.START, is_legacy=seed % 2), random, variety=12)
    story.play(400, inputs.END, ACTIONS | RARE_ACTIONS | SPAN_ACTIONS, same_second=0.3)
    return story.tables() | {"logging": [each for each in story.tables()["logging"] if random.random() > 0.1]}


def short_story():
    """Heron is protected for ten days, and moved twice. Its edits are two days apart."""
    story = Story(Database(inputs.START), Random(1))
    db, pages, by = story.database, story.pages, story.steward
    page = pages.create(Title(0, "Egret"), "first", by)
    for text in ("spam", "first", "more", "protect", "better", "move"):
        db.now += 2 * DAY
        if text == "protect":
            pages.edit(page, page.text, by)
            pages.protections.set(page.id, page.title, {"edit": ("sysop", db.now + 10 * DAY)}, by, "spam")
        elif text == "move":
            pages.move(page, Title(0, "Crane"), by)
            db.now += 60
            pages.move(page, Title(0, "Heron"), by)
        else:
            pages.edit(page, text, by)
    db.now += 40 * DAY
    for name, target in (("Ping", "Pong"), ("Pong", "Ping"), ("Lost", "Nowhere")):
        pages.create(Title(0, name), f"#REDIRECT [[{target}]]", by)
    pages.protections.set(page.id, page.title, {"move": ("sysop", FOREVER)}, by, "")
    pages.protections.set(title := Title(0, "Spam"), title, {"create": ("sysop", FOREVER)}, by, "")
    return story.tables()


def in_one_second():
    story = Story(Database(inputs.START), Random(1))
    page = story.pages.create(Title(0, "Egret"), "A bird of the marshes.", story.steward)
    story.pages.protections.set(page.id, page.title, {"edit": ("sysop", FOREVER)}, story.steward, "")
    story.pages.move(page, Title(0, "Heron"), story.steward)
    story.database.now += 60
    story.pages.edit(page, "A grey bird of the marshes." * 9, story.steward)
    return story.tables()


def variants():
    tables = short_story()
    without_protections = [each for each in tables["logging"] if each["log_type"] != "protect"]
    tagged = [each["rt_rev_id"] for each in tables["revision_targets"] if each["rt_title"]]
    hidden = [each | {"rev_deleted": int(each["rev_id"] in tagged)} for each in tables["revision"]]
    elsewhere = [
        each | {"log_title": "Gone", "log_page": 0} for each in tables["logging"] if each not in without_protections
    ]
    old_column = [each | {"page_restrictions": "edit=autoconfirmed:move=sysop"} for each in tables["page"][:1]]
    no_texts = {"revision_targets": [], "redirect": []}
    return {
        "short": tables,
        "unlogged": tables | {"logging": without_protections},
        "lifted": tables | {"page_restrictions": [], "protected_titles": []},
        "elsewhere": tables | {"logging": without_protections + elsewhere},
        "column": tables | {"logging": without_protections, "page_restrictions": [], "page": old_column},
        "hidden": tables | {"revision": hidden},
        "textless": tables | no_texts,
        "quick": in_one_second() | no_texts,
    }


@pytest.fixture(scope="module")
def stories():
    return {f"story{seed}": played(seed) for seed in SEEDS}


@pytest.fixture(scope="module")
def published(stories, tmp_path_factory):
    wikis = {name: story.tables() for name, (story, _) in stories.items()}
    wikis |= {f"untidy{seed}": untidy(seed) for seed in range(12)} | variants()
    return built(load_tables(Home(tmp_path_factory.mktemp("spans")), wikis))


@pytest.fixture
def ask(published, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(published.home.root))
    return lambda *words, wiki="short": json.loads(mwhistory(*words, "--wiki", wiki, "--format", "json").out)


def rows(published, wiki, sql):
    return published.execute(f"{sql} and wiki_db = '{wiki}' order by all").fetchall()


@pytest.mark.parametrize("seed", SEEDS)
def test_every_moment_is_as_it_was(published, stories, seed):
    _, moments = stories[wiki := f"story{seed}"]
    times = {f"{datetime.fromtimestamp(each, UTC):%F %T}.0": each for each in moments}
    holds = "{0}.start_timestamp <= moment and moment < coalesce({0}.end_timestamp, 'never')".format
    found = {each: (set(), set()) for each in moments}
    columns = {"redirect": "target_namespace, target_title", "protection": "action, level"}
    for at, (kind, says) in enumerate(columns.items()):
        title = "page_namespace, spans.page_title" if kind == "protection" else "page_id, spans.page_id::text"
        namespace, text = f"spans.{title}".split(", ")
        for moment, *row in published.execute(
            f"""
            select moment, coalesce(pages.page_namespace_historical, {namespace}),
                coalesce(pages.page_title_historical, {text}), {says}
            from (select unnest($times) as moment)
            join mediawiki_{kind}_history as spans on {holds("spans")} and spans.wiki_db = '{wiki}'
            left join mediawiki_page_history as pages
                on pages.wiki_db = spans.wiki_db and {holds("pages")}
                and coalesce(pages.page_id::text, pages.page_artificial_id)
                    = coalesce(spans.page_id::text, spans.page_artificial_id)
            """,
            {"times": list(times)},
        ).fetchall():
            found[times[moment]][at].add(tuple(row))
    assert min(sum(len(each[at]) for each in moments.values()) for at in (0, 1)) > 300
    assert found == moments


def test_untidy_wikis_pass_the_gate_and_mark_what_the_log_lacks(published):
    assert published.execute("""
        select bool_or(ended_by = 'unknown'), bool_or(inferred_from = 'protection-table')
        from mediawiki_protection_history where wiki_db like 'untidy%'
    """).fetchall() == [(True, True)]


@pytest.mark.parametrize(
    ("wiki", "expected"),
    [
        ("short", [("Heron", "move", True, None, None), ("Spam", "create", True, None, None)]),
        (
            "unlogged",
            [("Heron", "move", False, None, "protection-table"), ("Spam", "create", True, None, "protection-table")],
        ),
        ("lifted", [("Heron", "move", True, "unknown", None), ("Spam", "create", True, "unknown", None)]),
        (
            "column",
            [
                ("Heron", "edit", False, None, "protection-table"),
                ("Heron", "move", False, None, "protection-table"),
                ("Spam", "create", True, None, "protection-table"),
            ],
        ),
    ],
)
def test_the_log_is_checked_against_todays_tables(published, wiki, expected):
    columns = "page_title, action, start_timestamp is not null, ended_by, inferred_from"
    sql = f"select {columns} from mediawiki_protection_history where end_timestamp is null"
    assert rows(published, wiki, sql) == expected


def test_a_page_that_is_moved_as_soon_as_it_is_made_is_not_its_redirect(published):
    protections = "select page_id, inferred_from, ended_by from mediawiki_protection_history where true"
    assert rows(published, "quick", protections) == [(1, None, None), (2, "move-copy", None)]
    assert rows(published, "quick", "select page_id from mediawiki_redirect_history where true") == [(2,)]


def test_an_entry_that_gives_no_span_is_an_error(published):
    sql = "select reason, log_action from mediawiki_history_errors where log_type = 'protect'"
    assert rows(published, "short", sql) == []
    assert rows(published, "elsewhere", sql) == [("no-change", "move_prot")] * 2 + [("no-page", "protect")] * 2


def test_without_texts_what_is_inferred_is_marked_and_a_hidden_text_gives_no_target(published):
    sql = "select target_title, inferred_from from mediawiki_redirect_history where true"
    assert rows(published, "textless", sql) == [(None, "redirect-flag")] * 3 + [
        ("Crane", "move-log"),
        ("Heron", "move-log"),
    ]
    assert rows(published, "hidden", sql) == [(None, "redirect-flag")] * 5


@pytest.mark.parametrize(
    ("time", "title", "expected"),
    [
        ("2021-01-05", "egret", [("Egret", "page")]),
        ("2021-02", "[[Egret]]", [("Egret", "redirect"), ("Crane", "redirect"), ("Heron", "page")]),
        ("2022", "Ping", [("Ping", "redirect"), ("Pong", "redirect"), ("Ping", "loop")]),
        ("2022", "Lost", [("Lost", "redirect"), ("Nowhere", "missing")]),
    ],
)
def test_a_redirect_is_followed_as_it_pointed_then(ask, time, title, expected):
    assert [(each["page_title_historical"], each["outcome"]) for each in ask("at", time, "--follow", title)] == expected


def test_the_redirects_and_the_protections_of_a_moment(ask):
    def listed(time, option, column):
        return [(each["page_title_historical"], each[column]) for each in ask("at", time, option)]

    assert listed("2021-02", "--redirects", "target_title") == [("Crane", "Heron"), ("Egret", "Crane")]
    assert listed("2021-01-10", "--protected", "action") == [("Egret", "edit")]
    assert listed("2021-01-15", "--protected", "action") == [("Crane", "edit"), ("Egret", "edit"), ("Heron", "edit")]
    assert listed("2022", "--protected", "action") == [("Heron", "move"), ("Spam", "create")]


def test_a_page_shows_its_spans_and_what_the_source_lacks(ask, mwhistory):
    redirect = ask("page", "Egret")[-1]
    assert [redirect["redirects"][0]["target_title"], redirect["protections"][0]["inferred_from"]] == [
        "Crane",
        "move-copy",
    ]
    shown = mwhistory("page", "Egret", "--wiki", "textless")
    assert "2021-01-09 00:00:00  2021-01-19 00:00:00  expiry    edit    sysop  Steward" in shown.out
    assert "some redirects are missing" in shown.err


def test_edits_are_counted_around_a_protection(published, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(published.home.root))
    sql = "select page_title, columns('before|after') from protection_effects where wiki_db = 'short'"
    assert mwhistory("sql", sql, "--format", "csv").out.split()[1:] == ["Heron,4,1,3,0"]

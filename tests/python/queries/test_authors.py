"""The datasets of texts as they are built, and the commands that ask them."""

import json

from projects import built

from benchmarks.texts import load_writings, score_words

TOWN = ["--wiki", "townwiki"]


def answer(ask, *command):
    outcome = ask(*command, *TOWN, "--format", "json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_words_and_categories_are_the_true_ones_in_every_kind_of_text(home, tmp_path):
    truths, floors = (
        load_writings(home, tmp_path, 4, "2020-12"),
        {"prose": 98, "lists": 95, "tables": 95, "no_spaces": 98},
    )
    published = built(home)
    for wiki, truth in truths.items():
        words, categories = score_words(published, wiki, truth)
        assert (wiki, words >= floors[wiki], categories) == (wiki, True, 100), words


def test_every_live_revision_has_a_row_and_no_hidden_text_has_words(many_wikis):
    assert many_wikis.execute("""
        select distinct revision_is_deleted_by_page_deletion, words.revision_id is not null,
            list_contains(revision_deleted_parts, 'text') is true and words is not null
        from mediawiki_history as history left join mediawiki_revision_words as words using (wiki_db, revision_id)
        where wiki_db = 'textwiki' and event_entity = 'revision' order by all
    """).fetchall() == [(False, True, False), (True, False, False)]


def test_a_pages_authors(ask):
    shares = {each["user_text"]: each["words"] for each in answer(ask, "page", "Page 1", "--authors")}
    assert shares == {"Editor 15": 7, "Editor 8": 6, "Editor 6": 2}


def test_who_added_a_phrase_and_who_removed_one(ask):
    def blamed(phrase):
        return [(each["change"], each["revision_id"], each["text"]) for each in answer(ask, "blame", "Page 1", phrase)]

    assert blamed("900 PEOPLE, its mayor") == [("added", 1, "900 people"), ("added", 2, "Its mayor")]
    assert blamed("has 100") == [("added", 1, "has"), ("added", 3, "100"), ("removed", 4, "has 100")]
    assert [ask("blame", "Page 1", each, *TOWN).status for each in ("never said", "[[]]")] == [1, 2]
    assert "\x7f" not in ask("blame", "Page 1", "cmd category", *TOWN).out


def test_a_category_at_a_moment_and_through_time(ask, many_wikis):
    def members(time, name):
        return [
            each["page_title_historical"] for each in answer(ask, "at", f"2020-01-01T00:0{time}", "--category", name)
        ]

    assert (members(3, "towns"), members(4, "Category:Towns"), members(4, "Ports")) == (["Page_1"], [], ["Page_1"])
    assert ask("at", "2021", "--category", "Nothing", *TOWN).status == 1
    sizes = many_wikis.execute("select category, pages from category_sizes where wiki_db = 'townwiki'").fetchall()
    assert sizes == [("Ports", 1)]


def test_without_texts_each_says_what_to_load(ask):
    for command in (
        ["page", "Hauptseite", "--authors"],
        ["blame", "Hauptseite", "x"],
        ["at", "2023", "--category", "X"],
    ):
        outcome = ask(*command, "--wiki", "betawiki")
        assert (outcome.status, "Load it with --text" in outcome.err) == (2, True)

"""Who wrote what, by small stories, and the two sums on any texts."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwhistory.mediawiki.links import LinkReader, LinkRules
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.mediawiki.words import ANY_WORD, words_in
from mwhistory.reconstruct.texts.history import Revision, page_history, with_texts

HERON, EGRET = "The grey heron stands in shallow water.", "An egret is white and rather smaller."


def history(*texts, first_parent=0):
    """Revisions are numbered from 1. None is a text that is unknown."""
    revisions = [Revision(at, at, at - 1 or first_parent) for at in range(1, len(texts) + 1)]
    stored = [(at, text) for at, text in enumerate(texts, 1) if text is not None]
    return page_history(with_texts(revisions, stored), LinkReader(LinkRules(Site()), None))


def origins(*texts, **options):
    return "".join(str(each.revision_id or "?") * each.words for each in history(*texts, **options).runs)


@pytest.mark.parametrize(
    ("texts", "right"),
    [
        ([HERON, HERON.replace("shallow", "deep")], "1111121"),
        ([HERON, HERON.replace("grey heron", "[[Grey Heron]]")], "1111111"),
        ([HERON, f"{HERON} {EGRET}", f"{EGRET}\n\n{HERON}"], "22222221111111"),
        ([HERON, "LOL", HERON], "1111111"),
        ([f"{HERON} {EGRET}", EGRET, f"{EGRET} More.", f"{EGRET} More. {HERON}"], "111111131111111"),
        ([f"{HERON} {EGRET}", f"{HERON[:-1]}, and {EGRET}"], "111111121111111"),
        ([HERON, f"{HERON} In water the heron is grey."], "1111111222222"),
        ([HERON, f"{HERON}\n{HERON}"], "11111112222222"),
        (["| Ayr || 900\n| Oban || 900", "| Ayr || 900\n| Oban || 100"], "1112"),
        (["苍鹭站在浅水里。", "苍鹭站在深水里。"], "1111211"),
        ([HERON, None, f"{HERON} {EGRET}"], "1111111???????"),
    ],
)
def test_a_word_belongs_to_the_revision_that_first_typed_it_in_its_place(texts, right):
    assert origins(*texts) == right


def test_a_page_whose_beginning_is_missing_has_no_known_authors():
    assert origins(HERON, f"{HERON} More.", first_parent=77) == "???????2"


def test_a_vandals_number_is_shown_and_counted():
    texts = [f"It has {each} people in all." for each in (900, 100, 900, 900, 900, 900, 900)]
    first, vandal, revert, *_ = history(*texts).counts
    assert (vandal.added, vandal.removed, vandal.added_text, vandal.removed_text) == (1, 1, "100", "900")
    assert (revert.added, revert.restored, revert.lasting) == (0, 1, None)
    assert (first.lasting, first.surviving, vandal.lasting, vandal.surviving) == (6, 6, 0, 0)


def test_an_unknown_text_gives_nulls_and_marks_the_links_beside_it():
    found = history("[[A]] [[B]]", None, "[[B]] [[C]]")
    assert [(each.words, each.added) for each in found.counts] == [(2, 2), (None, None), (2, None)]
    assert {(link.title, start.id, end and end.id, doubt) for link, start, end, doubt in found.links} == {
        ("A", 1, 3, "unknown-text"), ("B", 1, None, None), ("C", 3, None, "unknown-text"),
    }  # fmt: skip


def test_a_page_that_is_too_costly_gets_nulls_and_keeps_its_links(monkeypatch):
    monkeypatch.setattr("mwhistory.reconstruct.texts.authorship.MOST_WORDS_TYPED", 10)
    found = history(HERON, f"{HERON} {EGRET} [[Fen]]")
    assert (found.is_too_costly, [each.words for each in found.counts], len(found.links)) == (True, [None, None], 1)
    assert [(each.revision_id, each.words) for each in found.runs] == [(None, 15)]


def test_words_in_any_script():
    assert words_in("Straße, नमस्ते x_y e\u0301 日本abcー") == [
        "strasse",
        "नमस्ते",
        "x",
        "y",
        "e\u0301",
        "日",
        "本",
        "abc",
        "ー",
    ]


@given(st.text(st.characters(max_codepoint=0x2100, exclude_categories=["Cs"])))
def test_the_quick_pattern_finds_the_same_words(text):
    assert words_in(text) == [each.casefold() for each in ANY_WORD.findall(text)]


PIECES = [*"abc鷺", "heron ", "in the marsh ", ". ", "\n", "\n\n", "。", " ", "[[", "|", HERON, EGRET]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), min_size=1, max_size=8))
def test_the_sums_hold_for_any_texts(texts):
    found, before = history(*texts, texts[0]), 0
    for counts, text in zip(found.counts, [*texts, texts[0]], strict=True):
        assert counts.words == len(words_in(text)) == before + counts.added + counts.restored - counts.removed
        before = counts.words
    assert "".join(each.text for each in found.runs) == texts[0]
    assert sum(each.surviving for each in found.counts) == sum(each.words for each in found.runs) == before

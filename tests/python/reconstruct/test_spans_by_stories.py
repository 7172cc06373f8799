"""The two forward passes, and the wiki's clock."""

from hypothesis import given
from hypothesis import strategies as st

from mwhistory.mediawiki.logs.events import Restriction
from mwhistory.mediawiki.namespaces import Title
from mwhistory.mediawiki.times import DAY
from mwhistory.mediawiki.titles import Target
from mwhistory.reconstruct import protections
from mwhistory.reconstruct.clock import arrivals
from mwhistory.reconstruct.protections import Entry, Source, Stored, protection_spans
from mwhistory.reconstruct.redirects import Evidence, Revision, State, Today, redirect_spans

ARTICLE = Evidence(2, "text", False)
ALWAYS_LIVE = [State(1, None, True)]
EGRET, CRANE, HERON, IBIS, STORK = (Title(0, each) for each in ("Egret", "Crane", "Heron", "Ibis", "Stork"))
EDIT, CREATE = Restriction("edit", "sysop"), Restriction("create", "sysop")


def to(title, source="text"):
    return Evidence({"redirect-table": 0, "text": 2, "move-log": 3}[source], source, True, Target(0, title))


def edits(*evidence, **fields):
    """One at each of the times 1, 2, 3 and on."""
    return [
        Revision(at, at, each, parent_id=at - 1, **{name: values[at - 1] for name, values in fields.items()})
        for at, each in enumerate(evidence, 1)
    ]


def redirects(revisions, states=ALWAYS_LIVE, marked=None):
    spans = redirect_spans(states, revisions, Today(marked))
    return [(each.start, each.end, each.target and each.target.title, each.ended_by) for each in spans]


def test_a_redirect_is_retargeted_and_then_made_an_article():
    assert redirects(edits(ARTICLE, to("A"), to("A"), to("B"), ARTICLE)) == [
        (2, 4, "A", "retarget"),
        (4, 5, "B", "no-redirect"),
    ]


def test_a_deletion_ends_a_span_and_a_restore_begins_another():
    states = [State(1, 5, True), State(5, 9, False), State(9, None, True)]
    assert redirects(edits(to("A")), states) == [(1, 5, "A", "delete"), (9, None, "A", None)]


def test_an_older_import_only_joins_the_history():
    revisions = [Revision(1, 5, to("A"), saved_at=5), Revision(2, 9, ARTICLE, "import", saved_at=2)]
    assert redirects(revisions) == [(5, None, "A", None)]


def test_an_edit_without_a_tag_keeps_the_target_until_a_text_says_otherwise():
    revisions = edits(to("A"), None, ARTICLE, None, is_tagged=[True, False, False, False])
    assert redirects(revisions) == [(1, 3, "A", "no-redirect")]


def test_a_small_edit_to_an_unknown_text_leaves_the_span_out():
    assert redirects(edits(to("A", "move-log"), None, text_bytes=[20, 50])) == []
    assert redirects(edits(to("A", "move-log"), None, text_bytes=[20, 900])) == [(1, 2, "A", "unknown-text")]


def test_what_the_source_states_outranks_the_text():
    assert redirects(edits(ARTICLE, to("A")), marked=False) == []
    assert redirects(edits(ARTICLE, ARTICLE), marked=True) == [(2, None, None, None)]
    assert redirects([], marked=True) == [(1, None, None, None)]


@given(st.lists(st.sampled_from([None, ARTICLE, to("A"), to("B", "move-log")]), max_size=6), st.booleans(), st.data())
def test_a_page_has_an_open_span_just_if_it_is_marked(evidence, marked, data):
    tags = data.draw(st.lists(st.booleans(), min_size=len(evidence), max_size=len(evidence)))
    spans = redirects(edits(*evidence, is_tagged=tags), marked=marked)
    bounds = [time for span in spans for time in span[:2]]
    assert (bounds[-1:] == [None], None in bounds[:-1]) == (marked, False)
    assert [*filter(None, bounds)] == sorted(filter(None, bounds))


def page(key, *steps):
    """From steps of a kind, a time and a title."""
    ends = [*(time for _, time, _ in steps[1:]), None]
    return [
        protections.State(
            key, kind.replace("left", "create"), time, end, title, None, kind == "left" and "move-conflict"
        )
        for (kind, time, title), end in zip(steps, ends, strict=True)
    ]


def protected(states, entries, stored=None):
    entries = [each._replace(log_id=at) for at, each in enumerate(entries, 1)]
    spans, unlinked = protection_spans(states, entries, stored or [], Source(1000, stored is not None, False))
    return [(each.page_key, each.restriction.action, each.start, each.end, each.ended_by) for each in spans], unlinked


def test_a_protection_ends_with_its_page_and_a_restore_does_not_bring_it_back():
    states = page(1, ("create", 1, EGRET), ("delete", 50, EGRET), ("restore", 60, EGRET))
    assert protected(states, [Entry("protect", 20, EGRET, [EDIT])]) == ([(1, "edit", 20, 50, "delete")], [])


def test_an_entry_replaces_the_one_before_unless_that_has_run_out():
    entries = [
        Entry("protect", 20, EGRET, [EDIT]),
        Entry("protect", 30, EGRET, [EDIT._replace(until=40)]),
        Entry("unprotect", 50, EGRET, []),
        Entry("protect", 60, CRANE, [EDIT]),
    ]
    assert protected(page(1, ("create", 1, EGRET)), entries) == (
        [(1, "edit", 20, 30, "modify"), (1, "edit", 30, 40, "expiry")],
        [(3, "no-change"), (4, "no-page")],
    )


def test_copies_of_copies_go_as_deep_as_the_moves():
    """Each redirect is moved on in its turn."""
    states, entries = page(1, ("create", 1, EGRET), ("move", 100, CRANE)), [Entry("protect", 20, EGRET, [EDIT])]
    for key, target in enumerate([CRANE, HERON, IBIS, STORK, Title(0, "Rail")], 2):
        time, following = 100 * (key - 1), [HERON, IBIS, STORK, Title(0, "Rail"), Title(0, "Coot")][key - 2]
        states += page(key, ("left", time, EGRET), ("move", time + 100, following))
        entries.append(Entry("move-protection", time, target, None, former_title=EGRET))
    assert [each[:3] for each in protected(states, entries)[0]] == [(1, "edit", 20)] + [
        (key, "edit", 100 * (key - 1)) for key in range(2, 7)
    ]


def test_a_title_keeps_only_create_and_a_page_all_but_that():
    entries = [
        Entry("protect", 20, EGRET, [CREATE, EDIT._replace(action="upload")]),
        Entry("protect", 60, EGRET, [EDIT, CREATE]),
    ]
    assert protected(page(1, ("create", 50, EGRET)), entries)[0] == [
        (None, "create", 20, 50, "create"),
        (1, "edit", 60, None, None),
    ]


def test_todays_tables_confirm_miss_and_add():
    entries = [Entry("protect", 20, EGRET, [EDIT, EDIT._replace(action="move")]), Entry("protect", 20, CRANE, [CREATE])]
    stored = [Stored(1, EDIT), Stored(1, EDIT._replace(action="upload"))]
    assert protected(page(1, ("create", 1, EGRET)), entries, stored)[0] == [
        (1, "edit", 20, None, None),
        (1, "move", 20, None, "unknown"),
        (None, "create", 20, None, None),
        (1, "upload", None, None, None),
    ]


def late(*days):
    return {at: clock // DAY for at, clock in arrivals([each * DAY for each in days])}


def test_an_import_arrives_at_the_time_that_the_wiki_had_reached():
    assert late(500, 510, 520, 530, 100, 105, 540) == {4: 530, 5: 530}


def test_an_import_into_a_quiet_spell_does_not_make_the_edits_after_that_spell_early():
    assert late(500, 510, 520, 501, 501, 501, 540) == {3: 520, 4: 520, 5: 520}


def test_a_clock_that_was_ahead_for_some_revisions_makes_none_late():
    assert late(500, 510, 9000, 9000, 9001, 520, 530, 540, 550) == {}


@given(st.lists(st.integers(10, 900), min_size=2, max_size=40), st.integers(0, 39), st.integers(3, 5000))
def test_one_wrong_time_makes_no_other_revision_late(days, at, wrong):
    days = sorted(days)
    days[at := at % len(days)] = wrong
    assert late(*days).keys() <= {at}

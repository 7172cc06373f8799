"""The walks against a simulated wiki whose truth is known."""

from collections import Counter, defaultdict
from itertools import pairwise
from math import inf
from random import Random
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st
from reconstruct.simulated import END, played, reconstruct

from simulator.story import ACTIONS, RARE_ACTIONS

BUSY = (
    ACTIONS
    | RARE_ACTIONS
    | {
        "edit": 15,
        "move": 15,
        "delete": 10,
        "restore": 4,
        "restore_partly": 2,
        "restore_onto_page": 2,
        "merge": 3,
        "rename": 5,
        "block": 6,
    }
)
stories = {"seed": st.integers(0, 2**32), "actions": st.integers(1, 120), "variety": st.integers(2, 12)}


def start(state):
    return -inf if state["start_at"] is None else state["start_at"]


def end(state):
    return inf if state["end_at"] is None else state["end_at"]


def grouped(states, key):
    groups = defaultdict(list)
    for state in states:
        groups[key(state)].append(state)
    return groups


def title_changes(states):
    changes = [
        (each["start_at"], None if each["event_type"] == "delete" else (each["namespace"], each["title"]))
        for each in states
    ]
    return without_repeats(changes)


def without_repeats(changes):
    kept = []
    for time, title in dict(changes).items():
        if title != (kept[-1][1] if kept else None):
            kept.append((time, title))
    return kept


def assert_lives_are_whole(lives):
    for states in lives.values():
        assert [each["event_type"] == "create" for each in states] == [True] + [False] * (len(states) - 1)
        assert all(start(each) <= end(each) for each in states)
        assert all(one["end_at"] == other["start_at"] is not None for one, other in pairwise(states))


def assert_one_holder(states, key):
    for holders in grouped([each for each in states if start(each) < end(each)], key).values():
        assert all(end(one) <= start(other) for one, other in pairwise(sorted(holders, key=start)))


def found_and_true_titles(story):
    pages, _, _ = reconstruct(story)
    found = {
        key: title_changes(states) for key, states in grouped(pages["state"], lambda each: each["page_id"]).items()
    }
    true = {key: without_repeats(changes) for key, changes in story.pages.truth.items()}
    return (found, pages["unlinked"]), (true, [])


@given(**stories)
def test_a_whole_log_gives_every_page_its_true_titles(seed, actions, variety):
    found, true = found_and_true_titles(played(seed, actions, BUSY | {"restore_onto_page": 0}, variety))
    assert found == true


def test_restores_onto_existing_pages_rarely_mislead():
    """The log does not say which revisions they add, and the walk's guess can be wrong."""
    outcomes = [found_and_true_titles(played(seed, 80, BUSY, 6)) for seed in range(200)]
    assert sum(found == true for found, true in outcomes) >= 196


@given(is_legacy=st.booleans(), **stories)
def test_a_whole_log_without_restores_gives_every_revision_its_title_and_deletion(seed, actions, variety, is_legacy):
    """Which revisions a restore took is logged nowhere, so with restores this is only nearly always right."""
    story = played(
        seed, actions, BUSY | {"restore": 0, "restore_partly": 0, "restore_onto_page": 0}, variety, is_legacy
    )
    pages, _, _ = reconstruct(story)
    found = {
        each["revision_id"]: ((each["namespace"], each["title"]), each["deleted_at"]) for each in pages["revision"]
    }
    for title, revisions in [
        *story.pages.archive.items(),
        *((key, page.revisions) for key, page in story.pages.live.items()),
    ]:
        for revision in revisions:
            assert found.get(revision.id, (title, None)) == (revision.saved_as, revision.deleted_at)


@given(is_legacy=st.booleans(), **stories)
def test_a_whole_log_gives_every_account_its_true_states(seed, actions, variety, is_legacy):
    story = played(seed, actions, BUSY, variety, is_legacy)
    _, users, _ = reconstruct(story)
    lives = grouped(users["state"], lambda each: each["account_id"])
    assert len(lives) == len(story.accounts.by_name)
    for account in story.accounts.by_name.values():
        for state in lives[account.user["user_id"]]:
            for time in {start(state), min(end(state), END) - 1} if start(state) < end(state) else ():
                assert (state["name"], sorted(state["groups"]), bool(state["blocks"])) == account.at(time)
    assert users["unlinked"] == []


@given(is_legacy=st.booleans(), with_archive=st.booleans(), lost=st.sampled_from([0, 0.05, 0.3, 0.8]), **stories)
def test_a_damaged_log_keeps_the_invariants(seed, actions, variety, is_legacy, with_archive, lost):
    story = played(seed, actions, BUSY, variety, is_legacy, same_second=seed % 3 / 4)
    dice = Random(seed)
    pages, users, log_ids = reconstruct(story, lambda entry: dice.random() >= lost, with_archive)

    page_lives = grouped(pages["state"], lambda each: (each["page_id"], each["artificial_id"]))
    assert_lives_are_whole(page_lives)
    assert_one_holder(
        [each for each in pages["state"] if each["event_type"] != "delete"],
        lambda each: (each["namespace"], each["title"]),
    )
    last = [states[-1] for states in page_lives.values() if not states[-1]["is_deleted"]]
    assert {(each["namespace"], each["title"]): each["page_id"] for each in last} == {
        title: page.id for title, page in story.pages.live.items()
    }
    assert all(each["end_at"] is None and each["event_type"] != "delete" for each in last)

    user_lives = grouped(users["state"], lambda each: each["account_id"])
    assert_lives_are_whole(user_lives)
    assert_one_holder([each for each in users["state"] if each["name"]], lambda each: each["name"])
    for account in story.accounts.by_name.values():
        today = user_lives[account.user["user_id"]][-1]
        assert (today["name"], sorted(today["groups"]), bool(today["blocks"])) == account.at(END - 1)

    outcomes = [each["log_id"] for each in pages["state"] + users["state"] if not each["inferred_from"]]
    outcomes += [each["log_id"] for each in pages["unlinked"] + users["unlinked"]]
    assert Counter(outcomes) == Counter(log_ids)


def walked_rows(story, keeps=lambda entry: True, **options):
    pages, _, _ = reconstruct(story, keeps, **options)
    spanless = {"first_position": None, "last_position": None}
    return {kind: Counter(repr(each | spanless) for each in rows) for kind, rows in pages.items() if rows}


@given(is_legacy=st.booleans(), **stories)
def test_a_component_that_is_cut_into_parts_gives_the_same_rows(seed, actions, variety, is_legacy):
    story = played(seed, actions, BUSY | {"move": 40}, variety, is_legacy)
    assert walked_rows(story, largest_whole=0) == walked_rows(story)


@given(is_legacy=st.booleans(), **stories)
def test_undoing_a_deletion_with_its_restore_gives_the_rows_of_undoing_each(seed, actions, variety, is_legacy):
    story = played(seed, actions, BUSY | {"delete": 30, "restore": 40}, variety, is_legacy)
    at_once = walked_rows(story)
    with patch("mwhistory.reconstruct.pages.walk._undo_round_trip", return_value=False):
        assert walked_rows(story) == at_once

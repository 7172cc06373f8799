"""Stories of pages, each about one rule of the walk."""

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.pages.evidence import LivePage, MergeRange, PageEvent
from mwhistory.reconstruct.pages.history import reconstruct_pages
from mwhistory.reconstruct.pages.lineage import Revision, shown
from mwhistory.reconstruct.pages.moves import FROM_SUMMARY


def live(page_id, title):
    return LivePage(page_id, Title(0, title))


def saved(number, page, at, parent=0, null=False, archived=None, batch=0, not_before=0):
    return Revision(
        number, at, parent, page, null, archived_as=archived and Title(0, archived), batch=batch, not_before=not_before
    )


def logged(kind, title, at, to=None, **more):
    return PageEvent(kind, at, Title(0, title), to and Title(0, to), **{"log_id": at} | more)


def life(history, page_id):
    return [
        (each.step.kind, each.step.title.text, each.step.time, each.end)
        for each in history.states
        if each.page.page_id == page_id
    ]


def titles(revisions):
    return [each.saved_as.text for each in revisions]


def test_a_move_leaves_its_old_title_to_a_redirect():
    revisions = [saved(1, 7, 100), saved(2, 7, 500, 1, null=True), saved(3, 9, 500)]
    history = reconstruct_pages(
        [live(7, "Heron"), live(9, "Egret")], revisions, [logged("move", "Egret", 500, "Heron")]
    )
    assert life(history, 7) == [("create", "Egret", 100, 500), ("move", "Heron", 500, None)]
    assert life(history, 9) == [("create", "Egret", 500, None)]
    assert titles(revisions) == ["Egret", "Heron", "Egret"]


def test_a_deleted_page_stays_deleted_until_another_takes_its_title():
    revisions = [saved(1, 7, 100, archived="Heron"), saved(2, 8, 900)]
    history = reconstruct_pages([live(8, "Heron")], revisions, [logged("delete", "Heron", 500)])
    assert life(history, 7) == [("create", "Heron", 100, 500), ("delete", "Heron", 500, 900)]
    assert life(history, 8) == [("create", "Heron", 900, None)]


def test_what_a_partial_restore_leaves_behind_keeps_the_first_deletion():
    revisions = [
        saved(1, 7, 100, archived="Heron", batch=1),
        saved(2, 7, 200, 1, archived="Heron", batch=5, not_before=600),
    ]
    events = [logged("delete", "Heron", 300), logged("restore", "Heron", 400), logged("delete", "Heron", 700)]
    history = reconstruct_pages([], revisions, events)
    assert [each.deleted_at for each in revisions] == [300, 700]
    assert [state[0] for state in life(history, 7)] == ["create", "delete", "restore", "delete"]


def test_a_merged_revision_keeps_the_title_that_it_was_saved_under():
    revisions = [saved(1, 8, 100), saved(2, 8, 200), saved(3, 7, 500)]
    merge = logged("merge", "Egret", 500, "Heron", merged=MergeRange(100))
    history = reconstruct_pages([live(7, "Egret"), live(8, "Heron")], revisions, [merge])
    assert titles(revisions) == ["Egret", "Heron", "Egret"]
    assert life(history, 7) == [("create", "Egret", 100, 500), ("merge", "Egret", 500, None)]


def test_an_old_move_over_a_redirect_deletes_it_without_an_entry():
    revisions = [saved(1, 7, 100), saved(2, 8, 200, archived="Heron"), saved(3, 7, 500, 1, null=True)]
    history = reconstruct_pages(
        [live(7, "Heron")], revisions, [logged("move", "Egret", 500, "Heron", over_redirect=True)]
    )
    assert life(history, 8) == [("create", "Heron", 200, 500), ("delete", "Heron", 500, 500)]
    assert revisions[1].deleted_at == 500


def test_a_summary_stands_in_for_a_lost_move_but_not_for_a_protection():
    revisions = [saved(1, 7, 100), saved(2, 7, 500, 1, null=True), saved(3, 7, 600, 2, null=True)]
    told = [
        logged("move", "Egret", 500, "Heron", log_id=None, revision_id=2, inferred_from=FROM_SUMMARY),
        logged("move", "Heron", 600, "Rules", log_id=None, revision_id=3, inferred_from=FROM_SUMMARY),
    ]
    history = reconstruct_pages([live(7, "Heron")], revisions, told)
    assert life(history, 7) == [("create", "Egret", 100, 500), ("move", "Heron", 500, None)]
    assert history.states[-1].step.inferred_from == "move-revision"


def test_a_move_to_an_unknown_prefix_is_followed_by_its_revision():
    revisions = [saved(1, 7, 100), saved(2, 7, 500, 1, null=True)]
    history = reconstruct_pages(
        [LivePage(7, Title(2, "Mira"))], revisions, [logged("move", "Egret", 500, "Userin:Mira")]
    )
    assert life(history, 7) == [("create", "Egret", 100, 500), ("move", "Mira", 500, None)]


def test_an_archived_page_without_a_deletion_has_only_its_creation():
    revisions = [saved(1, 7, 100, archived="Heron"), saved(2, 7, 200, 1, archived="Heron")]
    history = reconstruct_pages([], revisions, [])
    assert life(history, 7) == [("create", "Heron", 100, None)]
    assert [each.deleted_at for each in revisions] == [None, None]


def test_a_page_known_only_from_its_deletion_gets_the_same_stand_in_every_time():
    first, second = (reconstruct_pages([], [], [logged("delete", "Heron", 500)]) for _ in range(2))
    assert life(first, None) == [("create", "Heron", None, 500), ("delete", "Heron", 500, None)]
    assert first.states[0].page.artificial_id == second.states[0].page.artificial_id is not None


def test_a_move_that_fits_no_page_and_a_repeated_entry_are_left_out():
    events = [
        logged("move", "Egret", 500, "Heron", fingerprint=1),
        logged("move", "Egret", 500, "Heron", fingerprint=1, log_id=501),
    ]
    history = reconstruct_pages([live(7, "Heron")], [saved(1, 7, 900)], events)
    assert life(history, 7) == [("create", "Heron", 900, None)]
    assert sorted(history.unlinked) == [(500, "no-page"), (501, "duplicate")]


def test_of_two_pages_that_claim_a_title_the_newer_has_it():
    history = reconstruct_pages([live(7, "Heron"), live(8, "Heron")], [saved(1, 7, 100), saved(2, 8, 500)], [])
    assert life(history, 7) == [("create", "Heron", 100, 500)]
    assert life(history, 8) == [("create", "Heron", 500, None)]


def test_a_move_follows_its_page_id_past_a_lost_move_and_another_holder():
    revisions = [saved(1, 2, 100), saved(2, 3, 200), saved(3, 2, 800, 1), saved(4, 3, 900, 2)]
    events = [logged("move", "Egret", 500, "Heron", page_id=2)]
    history = reconstruct_pages([live(2, "Bittern"), live(3, "Heron")], revisions, events)
    assert life(history, 2) == [
        ("create", "Egret", 100, 500),
        ("move", "Heron", 500, 800),
        ("move", "Bittern", 800, None),
    ]
    assert [(each.step.kind, shown(each.step.title)[1]) for each in history.states if each.page.key == 3] == [
        ("create", None),
        ("move", "Heron"),
    ]
    assert history.unlinked == []


def test_an_entry_with_its_id_names_the_title_that_a_displaced_page_had():
    revisions = [saved(1, 2, 100), saved(2, 3, 200), saved(3, 2, 800, 1), saved(4, 3, 900, 2)]
    events = [logged("create-page", "Crane", 200, page_id=3), logged("move", "Egret", 500, "Heron", page_id=2)]
    history = reconstruct_pages([live(2, "Bittern"), live(3, "Heron")], revisions, events)
    assert titles(revisions) == ["Egret", "Crane", "Bittern", "Heron"]
    assert history.unlinked == []


def test_the_id_of_the_redirect_that_old_versions_logged_misleads_nothing():
    revisions = [saved(1, 7, 100), saved(3, 9, 500)]
    events = [logged("move", "Egret", 500, "Heron", page_id=9)]
    history = reconstruct_pages([live(7, "Heron"), live(9, "Egret")], revisions, events)
    assert life(history, 7) == [("create", "Egret", 100, 500), ("move", "Heron", 500, None)]


def test_an_import_that_is_not_logged_invents_no_move_and_no_restore():
    day = 86_400
    revisions = [saved(1, 7, 50 * day), saved(2, 7, 60 * day, 1, null=True), saved(3, 8, 70 * day, archived="Egret")]
    revisions += [saved(4, 9, day), saved(5, 9, 90 * day, 4)]
    events = [logged("move", "Egret", 60 * day, "Heron"), logged("delete", "Egret", 80 * day)]
    history = reconstruct_pages([live(7, "Heron"), live(9, "Egret")], revisions, events)
    assert [state[0] for state in life(history, 9)] == ["create"]
    assert titles(revisions) == ["Egret", "Heron", "Egret", "Egret", "Egret"]


def test_a_files_page_outlives_a_deletion_that_took_no_revision():
    file = Title(6, "Heron.png")
    history = reconstruct_pages([LivePage(7, file)], [saved(1, 7, 100)], [PageEvent("delete", 500, file, log_id=5)])
    assert (life(history, 7), history.unlinked) == ([("create", "Heron.png", 100, None)], [(5, "files-only")])


def test_a_source_that_an_old_merge_dropped_keeps_its_revisions_titles():
    revisions = [saved(1, 8, 100), saved(2, 8, 200)]
    history = reconstruct_pages(
        [live(8, "Heron")], revisions, [logged("merge", "Egret", 500, "Heron", merged=MergeRange(100))]
    )
    assert titles(revisions) == ["Egret", "Heron"]
    assert [state[0] for state in life(history, None)] == ["create", "merge", "delete"]


def test_an_id_that_was_given_again_is_two_pages_without_archive_too():
    events = [logged("delete", "Spam", 200, page_id=7), logged("create-page", "Heron", 500, page_id=7)]
    history = reconstruct_pages([live(7, "Heron")], [saved(2, 7, 500)], events)
    assert [state[:2] for state in life(history, 7)] == [("create", "Heron"), ("create-page", "Heron")]
    assert [state[:2] for state in life(history, None)] == [("create", "Spam"), ("delete", "Spam")]


def test_a_first_revision_that_got_its_id_last_is_no_import():
    revisions = [saved(50, 7, 900_000, parent=99), saved(99, 7, 100)]
    revisions[1].arrived_at = 5_000_000
    assert life(reconstruct_pages([live(7, "Heron")], revisions, []), 7) == [("create", "Heron", 100, None)]

import pytest

from benchmarks.accuracy import name_of, scores_by_column, span_scores
from benchmarks.scoring import attach_truth, score

# Percent right in the modern, legacy and lossy forms, rounded down.
FORMS = ["modern", "legacy", "lossy"]
FLOORS = {
    "revision_title": (99.9, 99.9, 99.4),
    "revision_user_name": (100, 100, 99.6),
    "revision_user_groups": (100, 96.5, 95.1),
    "revision_deletion_time": (99.5, 99.5, 94.7),
    "revision_is_archived": (100, 100, 100),
    "revision_bytes_diff": (100, 100, 100),
    "revision_reverts": (100, 100, 100),
    "page_title": (100, 94.4, 94.2),
    "page_not_phantom": (100, 99.9, 99.1),
    "user_name": (100, 100, 99.7),
    "user_groups": (100, 97.5, 96.8),
    "user_blocked": (100, 100, 99.1),
}


@pytest.fixture(scope="module")
def scores(many_wikis):
    return scores_by_column(many_wikis)


@pytest.mark.parametrize("measure", FLOORS)
def test_accuracy_does_not_fall(scores, measure):
    found = [scores[form][measure].right for form in FORMS]
    assert all(right >= floor for right, floor in zip(found, FLOORS[measure], strict=True)), found


def test_pages_are_rather_unknown_than_wrong(scores):
    assert max(scores[form]["page_title"].wrong for form in FORMS) < 0.4


def test_a_deletion_that_is_not_logged_has_no_time(scores):
    assert max(scores[form]["revision_deletion_time"].wrong for form in FORMS) < 0.1


def test_an_export_alone_gives_titles_and_no_groups_or_blocks(scores):
    found = scores["export alone"]
    assert (found["live_revision_title"].right >= 97.5, found["live_revision_title"].wrong <= 2) == (True, True)
    assert {found[name] for name in ("revision_user_groups", "user_groups", "user_blocked")} == {(0, 0)}


@pytest.mark.parametrize(
    ("truth", "form"),
    [("betawiki", "xml"), *((truth, form) for truth in ("epsilonwiki", "miniwiki") for form in ("modern", "xml"))],
)
def test_imports_and_restores_from_sql_and_from_xml(many_wikis, truth, form):
    found = score(many_wikis, {truth: name_of(truth, form)})
    assert found["live_revision_title"].right >= 99.9
    assert (found["page_not_phantom"].right, found["revision_user_groups"].wrong) == (100, 0)


@pytest.mark.parametrize("truth", ["epsilonwiki", "miniwiki"])
def test_an_import_dates_neither_a_page_nor_an_account(many_wikis, truth):
    attach_truth(many_wikis, truth, truth)
    for kind, exempt in (("page", "inferred_from = 'unlogged-import'"), ("user", "false")):
        assert not many_wikis.records(f"""
            select {kind}_id, start_timestamp from found_{kind}_states
            join (select {kind}_id::bigint as {kind}_id, min(since) as since from true_{kind}_states group by all)
                using ({kind}_id)
            where caused_by_event_type = 'create'
                and start_timestamp::timestamp < since - if({exempt}, interval 11 day, interval 10 second)
        """)


def test_what_a_source_cannot_tell_is_published_and_null(many_wikis):
    wikis = "wiki_db in ('betawiki', 'betawiki_export', 'betawiki_xml')"
    assert many_wikis.execute(f"""
        select has_deleted_revisions, has_groups, has_tags, has_registrations, has_rights_log
        from mediawiki_history_coverage where {wikis} order by wiki_db
    """).fetchall() == [(True,) * 5, (False,) * 5, (*[False] * 4, True)]
    assert many_wikis.execute(f"""
        select distinct wiki_db, user_text, user_groups is null, user_blocks is null, created_by_self is null, is_bot_by
        from mediawiki_user_history where {wikis} and user_text in ('Admin', 'Emil') order by all
    """).fetchall() == [
        ("betawiki", "Admin", False, False, False, []),
        ("betawiki", "Emil", False, False, False, []),
        ("betawiki_export", "Admin", True, True, True, None),
        ("betawiki_xml", "Admin", True, False, False, None),
        ("betawiki_xml", "Emil", False, False, False, []),
    ]
    assert many_wikis.execute("""
        select distinct is_bot_by from mediawiki_user_history
        where wiki_db = 'betawiki_export' and user_text like '%Bot'
    """).fetchall() == [(["name"],)]


def test_a_partial_block_has_its_flag(many_wikis):
    assert many_wikis.execute("""
        select distinct source_log_params['sitewide'], list_contains(user_blocks_historical, 'partial')
        from mediawiki_user_history
        where wiki_db = 'epsilonwiki' and inferred_from is null and source_log_params['sitewide'] is not null order by 2
    """).fetchall() == [("true", False), ("false", True)]


def test_redirects_and_protections_from_each_source(many_wikis):
    floors = {"modern": (98.6, 100), "legacy": (97.6, 98.8), "full XML": (82, 79), "stub XML": (60, 79)}
    for form, scores in span_scores(many_wikis).items():
        redirects, protections = scores.values()
        assert (redirects.right >= floors[form][0], protections.right >= floors[form][1]) == (True, True), form
        assert (redirects.wrong <= 2, protections.wrong) == (True, 0), form

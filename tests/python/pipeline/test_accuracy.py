import pytest

from benchmarks.accuracy import FORMS, scores_by_form
from benchmarks.scoring import score

# Percent right in the modern, legacy and lossy forms, rounded down.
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
    return scores_by_form(many_wikis)


@pytest.mark.parametrize("measure", FLOORS)
def test_accuracy_does_not_fall(scores, measure):
    found = [scores[form][measure].right for form in FORMS]
    assert all(right >= floor for right, floor in zip(found, FLOORS[measure], strict=True)), found


def test_pages_are_rather_unknown_than_wrong(scores):
    assert max(scores[form]["page_title"].wrong for form in FORMS) < 0.4


def test_xml_alone_gives_live_revisions_their_titles(many_wikis):
    assert score(many_wikis, {"betawiki": "betawiki_xml"})["live_revision_title"].right > 99

"""Answers as other versions than Debian's give them. The shapes are those of MediaWiki's source."""

import pytest

from mwhistory.load.api.answers import entry_of, revision_of
from mwhistory.load.api.deletions import Deleted, Logged, deletions_of
from mwhistory.mediawiki.logs.events import Entry
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.times import from_digits

TIME = "2024-01-01T00:00:00Z"


@pytest.mark.parametrize(
    ("kind", "more", "expected"),
    [
        (
            "move/move",
            {"revid": 9, "params": {"target_ns": 1, "target_title": "Talk:B c"}},
            {"revision_id": 9, "new_title": "B_c"},
        ),
        (
            "merge/merge",
            {
                "params": {
                    "dest_title": "B",
                    "mergepoint": TIME,
                    "mergerevid": "7",
                    "mergestart": TIME,
                    "mergestartid": "5",
                }
            },
            {"until": from_digits("20240101000000"), "first_id": 5, "last_id": 7},
        ),
        (
            "block/block",
            {
                "params": {
                    "duration": "zwei Tage",
                    "expiry": "2024-01-03T00:00:00Z",
                    "flags": [],
                    "blockId": 4,
                    "finalTargetCount": 2,
                }
            },
            {"until": from_digits("20240103000000"), "block_id": 4, "total": 2},
        ),
        (
            "rights/rights",
            {"params": {"oldgroups": [], "newgroups": ["bot"]}},
            {"new_groups": ["bot"], "group_expiries": None},
        ),
        (
            "rights/autopromote",
            {"params": {"oldgroups": [], "newgroups": ["a"], "newmetadata": [{"group": "a", "expiry": "infinity"}]}},
            {"group_expiries": None},
        ),
        ("renameuser/renameuser", {"params": {"0": "New name"}}, {"new_title": "New name"}),
        (
            "delete/delete",
            {"ns": 120, "title": "Special:Badtitle/NS120:A", "params": []},
            {"namespace": 120, "title": "A"},
        ),
    ],
)
def test_a_log_entry_tells_what_the_databases_would(kind, more, expected):
    item = (
        dict(zip(("type", "action"), kind.split("/"), strict=True), logid=1, ns=2, title="User:A", timestamp=TIME)
        | more
    )
    row = entry_of(item)
    event = parse_entry(Entry(row.type, row.action, from_digits(row.time), *row[4:8]), Prefixes([]))
    assert (event.reason, {name: getattr(event, name) for name in expected}) == (None, expected)


def test_revisions_without_ids_stay_apart_and_an_empty_hash_is_none():
    rows = [
        revision_of(
            {"revid": 0, "timestamp": time, "sha1": "0" * 40, "contentmodel": "css"}, {"ns": 0, "title": "A"}, True
        )
        for time in (TIME, "2004-01-01T00:00:00Z")
    ]
    assert (len({each.id for each in rows}), {(each.id < 0, each.sha1, each.model) for each in rows}) == (
        2,
        {(True, None, "css")},
    )


def test_a_page_that_was_moved_onto_a_deleted_title_goes_with_the_later_deletion():
    log = [Logged("5", 1, "delete", 10), Logged("5", 2, "arrival", None), Logged("9", 3, "delete", 20)]
    rows = [Deleted(1, 0, "1"), Deleted(2, 0, "2"), Deleted(3, 2, "5")]
    assert {key: each.page_id for key, each in deletions_of(rows, log, {"5"}).items()} == {1: 10, 2: 20, 3: 20}

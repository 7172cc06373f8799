"""Hands a simulated wiki's tables to the walks, as the staging models do."""

from collections import Counter, defaultdict
from dataclasses import asdict
from functools import partial
from operator import itemgetter
from random import Random

import pyarrow as pa

from mwhistory.mediawiki.logs.events import Entry
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.times import from_digits, snapshot_end
from mwhistory.reconstruct.batches import pages, users
from simulator.database import Database
from simulator.story import Story

START, END = snapshot_end("2023-12"), snapshot_end("2024-12")
COLUMNS = {
    pa.string(): "inferred_from row_kind wiki_db kind title new_title user_text name new_name log_action",
    pa.int64(): (
        "component page_key namespace new_namespace revision_id happened_at parent_id user_id batch not_before "
        "position skipped text_bytes text_hash log_id until last_id since first_id total fingerprint account_id "
        "registered_at first_seen_at arrived_at snapshot_end block_id"
    ),
    pa.bool_(): "is_redirect is_orphan is_suppressed over_redirect has_edits is_end_unknown",
    pa.list_(pa.string()): "old_groups groups block_flags",
    pa.list_(pa.int64()): "group_expiries",
    pa.list_(pa.struct({"name": pa.string(), "until": pa.int64()})): "memberships",
    pa.list_(pa.struct({"since": pa.int64(), "until": pa.int64()})): "blocks",
}
EVIDENCE = pa.schema((name, kind) for kind, names in COLUMNS.items() for name in names.split())


def played(seed, actions, weights, variety, is_legacy=False, same_second=0.0):
    story = Story(Database(START, is_legacy=is_legacy), Random(seed), variety)
    story.play(actions, END, weights, same_second)
    return story


def reconstruct(story, keeps=lambda entry: True, with_archive=True, **options):
    """The rows of both walks, as dicts by kind of row, and the ids of the entries that they were given."""
    tables = story.tables()
    actors = {row["actor_id"]: (row["actor_user"], row["actor_name"]) for row in tables["actor"]}
    revisions = list(_in_sequence(_revisions(tables, actors, with_archive)))
    walked = [each for each in tables["logging"] if each["log_type"] != "protect"]
    events = list(_events(story, filter(keeps, walked), revisions, actors))
    live = [
        {"page_key": row["page_id"], "namespace": row["page_namespace"], "title": row["page_title"]}
        for row in tables["page"]
    ]
    page_events, user_events = ([each for each in events if each["entity"] == kind] for kind in ("page", "user"))
    page_rows = _walk(
        partial(pages.walk_batches, memory=2**40, **options), page=live, revision=revisions, event=page_events
    )
    page_rows["revision"] = list(_of_each_revision(page_rows["revision"], revisions))
    user_rows = _walk(users.walk_batches, account=list(_accounts(tables)), event=user_events)
    return page_rows, user_rows, {each["log_id"] for each in events if each["kind"] != "import"} - {None}


def _walk(walk_batches, **given):
    rows = [row | {"row_kind": kind, "wiki_db": "w", "component": 1} for kind in given for row in given[kind]]
    found = defaultdict(list)
    for batch in walk_batches([pa.RecordBatch.from_pylist(rows, EVIDENCE)]):
        found[batch["row_kind"][0].as_py()] += batch.to_pylist()
    return found


def _in_sequence(revisions):
    positions = Counter()
    for each in sorted(revisions, key=itemgetter("happened_at", "revision_id")):
        positions[each["page_key"]] += 1
        yield each | {"position": positions[each["page_key"]], "skipped": 0}


def _of_each_revision(places, revisions):
    ids = {(each["page_key"], each["position"]): each["revision_id"] for each in revisions}
    for place in places:
        for position in range(place["first_position"], place["last_position"] + 1):
            yield place | {"revision_id": ids[place["page_key"], position]}


def _revisions(tables, actors, with_archive):
    hashes = {row["slot_revision_id"]: row["slot_content_id"] for row in tables["slots"]}
    comments = {row["comment_id"]: row["comment_text"] for row in tables["comment"]}
    batch, not_before, last = 0, 0, None
    for row in tables["revision"] + tables["archive"] * with_archive:
        row = {name.partition("_")[2]: value for name, value in row.items()}
        key, time = row.get("rev_id", row["id"]), from_digits(row["timestamp"])
        user_id, user_text = (None, None) if row["deleted"] & 4 else actors[row["actor"]]
        if "title" in row:
            place = (row["namespace"], row["title"], row["page_id"])
            batch = batch if last and last[0] == place and last[1] <= time else row["id"]
            not_before, last = max(not_before, time), (place, time)
        yield row | {
            "revision_id": key,
            "happened_at": time,
            "page_key": row.get("page") or row["page_id"],
            "text_bytes": row["len"],
            "text_hash": None if row["deleted"] & 1 else hashes[key],
            "comment": None if row["deleted"] & 2 else comments[row["comment_id"]],
            "user_id": user_id,
            "user_text": user_text,
            "batch": batch,
            "not_before": not_before,
        }


def _events(story, entries, revisions, actors):
    prefixes = Prefixes(story.database.namespaces)
    comments = {row["comment_id"]: row["comment_text"] for row in story.database.tables["comment"]}
    given = []
    for row in entries:
        entry = Entry(
            row["log_type"], row["log_action"], from_digits(row["log_timestamp"]), row["log_namespace"],
            row["log_title"], row["log_page"], row["log_params"], comments[row["log_comment_id"]],
        )  # fmt: skip
        user_id, user_text = actors[row["log_actor"]]
        given.append((entry, {"log_id": row["log_id"], "user_id": user_id, "user_text": user_text}))
    moves = {(entry.time, more["user_text"]) for entry, more in given if entry.log_type == "move"}
    for each in revisions:
        if each["parent_id"] and (each["happened_at"], each["user_text"]) not in moves:
            more = {name: each[name] for name in ("revision_id", "user_id", "user_text")}
            summary = Entry("summary", "move", each["happened_at"], None, None, comment=each["comment"])
            given.append((summary, more | {"log_id": None, "inferred_from": "move-revision"}))
    for entry, more in given:
        event = parse_entry(entry, prefixes)
        assert event.reason in (None, "files-only", "no-change") or more["log_id"] is None
        if event.reason is None:
            yield asdict(event) | more | {
                "happened_at": entry.time, "page_key": event.entity_id, "account_id": event.entity_id,
                "over_redirect": entry.log_action == "move_redir", "name": event.title,
                "new_name": event.new_title, "groups": event.new_groups, "log_action": entry.log_action,
            }  # fmt: skip


def _accounts(tables):
    def time(digits):
        return from_digits(digits) if digits and digits != "infinity" else None

    for user in tables["user"]:
        groups = [row for row in tables["user_groups"] if row["ug_user"] == user["user_id"]]
        blocks = [row for row in tables["ipblocks"] if row["ipb_user"] == user["user_id"]]
        yield {
            "snapshot_end": END,
            "account_id": user["user_id"],
            "name": user["user_name"],
            "registered_at": time(user["user_registration"]),
            "memberships": [{"name": row["ug_group"], "until": time(row["ug_expiry"])} for row in groups],
            "blocks": [{"since": time(row["ipb_timestamp"]), "until": time(row["ipb_expiry"])} for row in blocks],
        }

"""Brings pages and accounts up to date where the log is newer than the file that they were last seen in."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from mwhistory.load.raw.drafts import Drafts
from mwhistory.load.raw.writer import RawWriter
from mwhistory.mediawiki.logs.events import Entry, Event
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.namespaces import Prefixes, Title
from mwhistory.mediawiki.tables import MEDIAWIKI_TABLES
from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS

USER_NAMESPACE = 2


@dataclass
class Seen:
    id: int
    title: Title
    seen_at: str
    is_gone: bool = False


def catch_up_pages(drafts: Drafts, prefixes: Prefixes, draft: RawWriter) -> None:
    """Writes `page` from `seen_pages`. The revisions of a page that was deleted since go to `archive`."""
    seen = "select page_id as id, page_namespace as namespace, page_title as title, seen_at, is_gone from seen_pages"
    _play(drafts, prefixes, seen, "log_type = 'move' or log_type = 'delete'")
    drafts.db.execute("""
        update seen_pages set page_namespace = namespace, page_title = title, is_gone = changes.is_gone
        from changes where page_id = id
    """)
    draft.replace("page", drafts.batches("select * from seen_pages where not is_gone order by page_id"))
    if drafts.row("select count(*) from seen_pages where is_gone")[0] and not draft.rows["archive"]:
        renamed = {"rev_id": "ar_rev_id", "rev_page": "ar_page_id"}
        columns = [f"{name} as {renamed.get(name, 'ar' + name[3:])}" for name in MEDIAWIKI_TABLES["revision"]]
        draft.replace("archive", drafts.batches(f"""
            select {", ".join(columns)}, page_namespace as ar_namespace, page_title as ar_title
            from revision join seen_pages on rev_page = page_id where is_gone order by rev_id
        """))  # fmt: skip
        live = "select * from revision anti join seen_pages on rev_page = page_id and is_gone order by rev_id"
        draft.replace("revision", drafts.batches(live))


def catch_up_users(drafts: Drafts, prefixes: Prefixes, draft: RawWriter) -> None:
    """Writes `user` from `seen_users`."""
    seen = f"select user_id as id, {USER_NAMESPACE} as namespace, user_name as title, seen_at, false from seen_users"
    _play(drafts, prefixes, seen, "log_type = 'renameuser'")
    drafts.db.execute("update seen_users set user_name = title from changes where user_id = id")
    draft.replace("user", drafts.batches("select * from seen_users order by user_id"))


def _play(drafts: Drafts, prefixes: Prefixes, seen: str, kinds: str) -> None:
    """Make the table `changes`, of what the newer entries did to those that were seen."""
    events = list(_events(drafts, prefixes, f"({kinds}) and log_timestamp > (select min(seen_at) from ({seen}))"))
    named = {title for _, _, event in events for title in (event.title, event.new_title)}
    titles = pa.table({"title": pa.array(named, pa.string())})
    drafts.db.register("titles", titles)
    rows = drafts.db.execute(f"select * from ({seen}) semi join titles using (title) order by seen_at, id").fetchall()
    everyone = [Seen(key, Title(namespace, title), seen_at) for key, namespace, title, seen_at, _ in rows]
    holders: dict[Title, list[Seen]] = {}
    for each in everyone:
        holders.setdefault(each.title, []).append(each)
    gone_anyway = {row[0] for row in rows if row[-1]}
    for time, earliest, event in events:
        here = holders.get(Title(event.namespace or 0, event.title or ""), [])
        # A move's entry can be later than the redirect that it left. If its target is taken, the file shows it done.
        there = holders.get(Title(event.new_namespace or 0, event.new_title or ""), [])
        is_taken = any(not each.is_gone for each in there)
        older = [each for each in here if each.seen_at < (earliest if is_taken else time)]
        if event.kind == "restore":
            # Onto a page that stands, a restore only adds revisions.
            for each in older[-1:] if all(each.is_gone for each in older) else []:
                each.is_gone = False
        for each in [each for each in older if not each.is_gone and event.kind != "restore"]:
            if event.new_title:
                here.remove(each)
                each.title = Title(event.new_namespace or 0, event.new_title)
                holders.setdefault(each.title, []).append(each)
            each.is_gone = event.kind == "delete"
    types = {"id": pa.int64(), "namespace": pa.int64(), "title": pa.string(), "is_gone": pa.bool_()}
    changes: list[Any] = [(each.id, *each.title, each.is_gone or each.id in gone_anyway) for each in everyone]
    drafts.db.register(
        "changes", pa.Table.from_pylist([dict(zip(types, each, strict=True)) for each in changes], pa.schema(types))
    )


def _events(drafts: Drafts, prefixes: Prefixes, condition: str) -> Iterator[tuple[str, str, Event]]:
    """Each with its time, and the earliest time of a row that its request wrote."""
    began = f"try_strptime(log_timestamp, '%Y%m%d%H%M%S') - interval {SAME_REQUEST_SECONDS} second"
    rows = drafts.db.execute(f"""
        select log_timestamp, coalesce(strftime({began}, '%Y%m%d%H%M%S'), log_timestamp),
            log_type, log_action, log_namespace, log_title, log_params, log_comment
        from logging where {condition} order by log_timestamp, log_id
    """).fetchall()
    for time, earliest, log_type, action, namespace, title, params, comment in rows:
        event = parse_entry(Entry(log_type, action, 0, namespace, title, None, params, comment), prefixes)
        if not event.reason:
            yield time, earliest, event

"""Writes a mirror as the raw tables, in their old-form columns. The same rows give the same files."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from mwhistory.load.api.deletions import Deleted, Logged, deletions_of
from mwhistory.load.api.mirror import Mirror
from mwhistory.load.api.standing import redirect_rows, restriction_rows
from mwhistory.load.raw.writer import RawWriter
from mwhistory.mediawiki.logs.events import Entry, Event, Params
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.namespaces import Prefixes, Title
from mwhistory.mediawiki.siteinfo import NO_NAME, Site
from mwhistory.mediawiki.tables import TABLES
from mwhistory.mediawiki.times import from_digits, to_digits

BATCH_ROWS = 10_000
SHARED = "parent_id timestamp minor_edit deleted len sha1 content_model user user_text comment"
# A rename changes the name on all of an account's rows.
AUTHOR = "user_id, coalesce((select name from accounts where accounts.id = user_id), user_name), comment"
FIELDS = f"parent_id, time, is_minor, hidden, size, sha1, model, {AUTHOR}"


class MirrorTables:
    def __init__(self, mirror: Mirror, site: Site, now: str) -> None:
        self._mirror = mirror
        self._db = mirror.db
        self._site = site
        self._now = now
        self._prefixes = Prefixes(site.namespaces)

    def write(self, writer: RawWriter) -> None:
        copy = partial(_copy, writer)
        ask = self._db.execute
        live, deleted = (" ".join(f"{start}_{name}" for name in SHARED.split()) for start in ("rev", "ar"))
        copy(
            "revision",
            f"rev_id rev_page {live}",
            ask(f"select id, page_id, {FIELDS} from revisions where page_id order by id"),
        )
        copy("archive", f"ar_id ar_page_id ar_rev_id ar_namespace ar_title {deleted}", self._archive())
        copy(
            "page", "page_id page_namespace page_title page_is_redirect page_latest",
            ask("select id, namespace, title, is_redirect, latest from pages order by id"),
        )  # fmt: skip
        copy(
            "logging",
            "log_id log_timestamp log_type log_action log_namespace log_title log_page log_params log_deleted "
            "log_user log_user_text log_comment",
            ask(
                f"select id, time, type, action, namespace, title, page_id, params, hidden, {AUTHOR} "
                "from log where type is not null order by id"
            ),
        )
        tagged = ask("select id, tags from revisions where tags <> '' order by id")
        copy("change_tag", "ct_rev_id ct_tag", ((key, tag) for key, tags in tagged for tag in tags.split(",")))
        is_temporary = re.compile(self._site.temporary_names or NO_NAME).search
        accounts = ask("select id, name, registration from accounts order by id")
        copy(
            "user",
            "user_id user_name user_registration user_is_temp",
            ((*each, bool(is_temporary(each[1]))) for each in accounts),
        )
        copy("user_groups", "ug_user ug_group ug_expiry", self._memberships())
        copy("ipblocks", "ipb_user ipb_timestamp ipb_expiry ipb_deleted", self._blocks())
        redirects, restrictions = redirect_rows(self._mirror, self._prefixes), restriction_rows(self._mirror, self._now)
        copy("redirect", "rd_from rd_namespace rd_title rd_fragment rd_interwiki", redirects)
        copy("page_restrictions", "pr_page pr_type pr_level pr_cascade pr_expiry", restrictions)
        copy(
            "protected_titles",
            "pt_namespace pt_title pt_create_perm pt_timestamp pt_expiry",
            ask("select * from protected where until > ? order by namespace, title", [self._now]),
        )

    def _archive(self) -> Iterator[tuple[Any, ...]]:
        """In the order of deletions, as `archive` is, and with the page ids that the log gives them."""
        ask, moves = self._db.execute, defaultdict[Title, list[Logged]](list)
        ask("create temp table taken (revision integer primary key, deleted_at, deletion, page)")
        for key, event, time in self._events("type = 'move'"):
            target = Title(event.new_namespace or 0, event.new_title or "")
            if ask("select 1 from revisions where page_id is null and namespace = ? and title = ?", target).fetchone():
                moves[target].append(Logged(time, key, "arrival", None))
        for title in ask("select distinct namespace, title from revisions where page_id is null"):
            rows = ask(
                "select id, parent_id, time from revisions where page_id is null and namespace = ? and title = ?", title
            )
            entries = ask(
                "select time, id, action, nullif(page_id, 0), params from log where namespace = ? and title = ? "
                "and type in ('delete', 'suppress', 'move', 'create')",
                title,
            )
            arrivals = moves.get(Title(*title), [])
            log = sorted([*arrivals, *(_logged(*each) for each in entries)], key=lambda each: each[:2])
            found = deletions_of([Deleted(*each) for each in rows], log, {each.time for each in arrivals})
            self._db.executemany(
                "insert into taken values (?, ?, ?, ?)", [(key, *each[:2], each.page_id) for key, each in found.items()]
            )
        rows = ask(
            f"select deletion, page, id, namespace, title, {FIELDS} from revisions left join taken on id = revision "
            "where page_id is null order by deleted_at, deletion, time, id"
        )
        return ((deletion and number, *rest) for number, (deletion, *rest) in enumerate(rows, 1))

    def _memberships(self) -> Iterator[tuple[int, str, str | None]]:
        """The API leaves out what has run out by now, which an earlier snapshot still needs. The log has it."""
        ask = self._db.execute
        for key, name, stored in ask("select id, name, memberships from accounts order by id"):
            held = {group: until for group, until in json.loads(stored).items() if (until or "never") > self._now}
            logged: dict[str, int | None] = {}
            for _, event, _ in self._events_about(name, "rights"):
                stated = event.group_expiries or [logged.get(group) for group in event.new_groups or ()]
                logged = dict(zip(event.new_groups or (), stated, strict=True))
            ended = {
                group: to_digits(until) for group, until in logged.items() if until and to_digits(until) <= self._now
            }
            yield from ((key, *each) for each in sorted((ended | held).items()))

    def _blocks(self) -> Iterator[tuple[int, str, str, int]]:
        standing = (
            "select user_id, since, coalesce(until, 'infinity') as until from blocks where until is null or until > ?"
        )
        rows = self._db.execute(standing, [self._now]).fetchall()
        blocked = {each[0] for each in rows}
        for key, name in self._db.execute("select id, name from accounts"):
            for _, event, time in list(self._events_about(name, "block"))[-1:]:
                if event.until and to_digits(event.until) <= self._now and key not in blocked:
                    rows.append((key, time, to_digits(event.until)))
        return ((*each, 0) for each in sorted(rows))

    def _events_about(self, name: str, log: str) -> Iterator[tuple[int, Event, str]]:
        return self._events("title = ? and namespace = 2 and type = ?", name.replace(" ", "_"), log)

    def _events(self, condition: str, *parameters: str) -> Iterator[tuple[int, Event, str]]:
        sql = f"select id, time, type, action, namespace, title, params from log where {condition} order by time, id"
        for key, time, kind, action, namespace, title, params in self._db.execute(sql, parameters):
            with suppress(ValueError):
                event = parse_entry(
                    Entry(kind, action, from_digits(time), namespace, title, None, params), self._prefixes
                )
                if not event.reason:
                    yield key, event, time


def _copy(writer: RawWriter, table: str, names: str, rows: Iterator[tuple[Any, ...]]) -> None:
    while batch := list(islice(rows, BATCH_ROWS)):
        columns: dict[str, Any] = dict(zip(names.split(), zip(*batch, strict=True), strict=True))
        for name in (name for name in columns if TABLES[table][name] == "flag"):
            columns[name] = [None if each is None else bool(each) for each in columns[name]]
        writer.write(table, columns)


def _logged(time: str, key: int, action: str, page_id: int | None, params: bytes) -> Logged:
    if action != "restore":
        return Logged(time, key, "delete" if action.startswith("delete") else "arrival", page_id)
    counts = Params(params).get(":assoc:count")
    return Logged(time, key, action, page_id, counts.get("revisions") if isinstance(counts, dict) else None)

"""Puts answers into the mirror, and queues the older rows that they call into question."""

import json
from collections.abc import Iterable

from mwhistory.load.api.answers import Item, digits, entry_of, revision_of, title_of
from mwhistory.load.api.jobs import Job
from mwhistory.load.api.mirror import Mirror
from mwhistory.load.api.standing import WITHOUT_A_TARGET, take_protected_titles, take_protections, take_targets

USER_NAMESPACE = 2
IDS_AHEAD, WIDEST_GAP = 50, 500
OF_TITLE = "namespace = ? and title = ?"


class Intake:
    def __init__(self, mirror: Mirror) -> None:
        self._mirror = mirror
        self._db = mirror.db
        # Revisions and log entries that the mirror lacked, once the lists are read.
        self.new_rows = 0

    def take(self, job: Job, query: Item) -> str | None:
        """Gives how far into its list the answer has come, where the list has an order that is known."""
        items = query.get(job.module, [])
        if job.kind == "targets":
            take_targets(self._mirror, job.parameters["pageids"].split("|"), query.get("redirects", []))
        elif job.kind == "protected":
            take_protected_titles(self._mirror, items, is_first=not job.continuation)
        elif job.module == "pages":
            self._pages(items)
            take_protections(self._mirror, items)
            self._drop_revisions(query.get("badrevids", {}))
        elif job.kind in ("revisions", "deleted"):
            return self._revisions(items, "revisions", job.kind == "deleted")
        elif job.kind == "log":
            return self._log(items)
        elif job.kind == "blocks":
            self._blocks(job, items)
        else:
            self._accounts(items)
            return items[-1]["name"] if items else None
        return None

    def sweep(self, kind: str, began: int, reached: str | None) -> None:
        """What a lap has passed without seeing is gone, or hidden. With nothing `reached`, the lap is complete."""
        unseen = f"seen < {began} and (? is null or {'name' if kind == 'accounts' else 'time'} < ?)"
        if kind == "blocks":
            self._db.execute(f"delete from blocks where seen < {began}")
        elif kind == "log":
            self._db.execute(f"delete from log where {unseen}", [reached] * 2)
        elif kind == "accounts":
            self._mirror.queue("names", f"select name from accounts where {unseen}", reached, reached)
        else:
            self._doubt(f"page_id is {'not ' if kind == 'revisions' else ''}null and {unseen}", reached, reached)

    def queue_unknowns(self) -> None:
        """Accounts and pages that rows name, and revision ids that were skipped: an import's have old times."""
        mirror, state = self._mirror, self._mirror.state
        if "accounts" not in state.withheld:
            for table in ("revisions", "log"):
                unknown = f"seen = {state.number} and user_id > 0 and user_id not in (select id from accounts)"
                mirror.queue("names", f"select distinct user_name from {table} where {unknown}", once=True)
        mirror.queue("titles", "select prefixed from pages where latest is null", once=True)
        lacks_its_latest = "latest > 0 and latest not in (select id from revisions)"
        mirror.queue("history", f"select 'pageids=' || id from pages where {lacks_its_latest}", once=True)
        mirror.queue("targets", WITHOUT_A_TARGET, once=True)
        self.queue_skipped_ids()

    def queue_skipped_ids(self) -> None:
        """Those in each gap, and those beyond the highest. Where ids leap, the first few show that the gap is empty."""
        state = self._mirror.state
        known = self._db.execute("select id from revisions where id > ? order by id", [state.checked_id]).fetchall()
        for (key,) in known:
            is_wide = key - state.checked_id > WIDEST_GAP
            if self._queue_ids(state.checked_id + 1, state.checked_id + 1 + IDS_AHEAD if is_wide else key) and is_wide:
                return
            state.checked_id = key
        self._queue_ids(state.checked_id + 1, state.checked_id + 1 + IDS_AHEAD)

    def _queue_ids(self, first: int, end: int) -> int:
        return sum(self._mirror.queue("revids", "select ?", key, once=True) for key in range(first, end))

    def doubt_tag(self, tag: str) -> None:
        self._doubt("instr(',' || tags || ',', ?)", f",{tag},")

    @property
    def _is_catching_up(self) -> bool:
        return self._mirror.state.phase == "news"

    def _has(self, table: str, key: int) -> bool:
        return bool(self._mirror.value(f"select 1 from {table} where id = ?", key))

    def _revisions(self, pages: list[Item], name: str, are_deleted: bool) -> str | None:
        rows = [revision_of(each, page, are_deleted) for page in pages for each in page.get(name, ())]
        if self._is_catching_up:
            self.new_rows += sum(not self._has("revisions", each.id) for each in rows)
            self._db.executemany("delete from queue where kind = 'revids' and item = ?", [each[:1] for each in rows])
        self._mirror.put("revisions", rows)
        self._db.executemany(
            """
            insert into pages (id, namespace, title, prefixed) values (?1, ?2, ?3, ?4)
            on conflict (id) do update set namespace = ?2, title = ?3, prefixed = ?4
            """,
            [(page["pageid"], *title_of(page), page["title"]) for page in pages if name in page and not are_deleted],
        )
        return max((each.time for each in rows), default=None)

    def _pages(self, pages: list[Item]) -> None:
        pages = [each for each in pages if "ns" in each and not each.get("special") and not each.get("invalid")]
        self._db.executemany(
            "replace into pages values (?, ?, ?, ?, ?, ?)",
            [
                (each["pageid"], *title_of(each), each["title"], _is_redirect(each), each.get("lastrevid", 0))
                for each in pages
                if not each.get("missing")
            ],
        )
        # A page that has lost its title to another, or to none, was deleted or has moved on.
        if self._is_catching_up:
            for page in pages:
                others = f"select id from pages where {OF_TITLE} and id <> ?", *title_of(page), page.get("pageid", 0)
                self._mirror.queue("revids", f"select id from revisions where page_id in ({others[0]})", *others[1:])
                self._db.execute(f"delete from pages where id in ({others[0]})", others[1:])
        self._revisions(pages, "revisions", are_deleted=False)
        self._revisions(pages, "deletedrevisions", are_deleted=True)

    def _drop_revisions(self, bad: Item | list[Item]) -> None:
        listed: Iterable[Item] = bad.values() if isinstance(bad, dict) else bad
        self._db.executemany("delete from revisions where id = ?", [(each["revid"],) for each in listed])

    def _log(self, items: list[Item]) -> str | None:
        if self._is_catching_up:
            for item in items:
                if not self._has("log", item["logid"]):
                    self.new_rows += 1
                    self._follow(item)
        self._mirror.put("log", map(entry_of, items))
        return digits(items[-1]["timestamp"]) if items else None

    def _follow(self, entry: Item) -> None:
        """Queue the older rows that a new entry may have changed."""
        if "title" not in entry:
            self._mirror.state.doubts_pages |= entry.get("type") in ("delete", "suppress", "move", "merge")
            return
        kind, action, queue = entry.get("type"), entry.get("action"), self._mirror.queue
        params = entry["params"] if isinstance(entry.get("params"), dict) else {}
        title, ids = title_of(entry), [int(each) for each in params.get("ids", ()) if str(each).isdecimal()]
        if action == "event":
            for key in ids:
                queue("log_time", "select time from log where id = ?", key)
        elif action == "revision" or kind == "tag":
            for key in ids if params.get("type") in ("revision", "archive") else filter(None, [params.get("revid")]):
                self._doubt("id = ?", int(key))
        elif kind in ("newusers", "rights", "block", "renameuser") or action in ("block", "reblock"):
            self._follow_account(entry, params)
        elif kind in ("delete", "suppress", "merge", "move", "import"):
            for name in filter(None, (entry["title"], params.get("target_title"), params.get("dest_title"))):
                queue("titles", "select ?", name)
            # The mirror may lack what comes back: it can slip between the two lists of a first fetch.
            if self._mirror.state.number == 1 or "deleted" in self._mirror.state.withheld:
                if action == "restore":
                    page = entry.get("logpage")
                    queue("history", "select ?", f"pageids={page}" if page else f"titles={entry['title']}")
                elif "dest_title" in params:
                    queue("history", "select ?", f"titles={params['dest_title']}")
            if action == "restore":
                self._doubt(f"page_id is null and {OF_TITLE}", *title)
            elif kind not in ("move", "import"):
                pages = f"select id from pages where {OF_TITLE} union select ?"
                queue("revids", f"select id from revisions where page_id in ({pages})", *title, entry.get("logpage"))

    def _follow_account(self, entry: Item, params: Item) -> None:
        """A rename, and the hiding of a name, rewrite the older entries about an account."""
        prefix, _, name = entry["title"].partition(":")
        if entry["type"] == "renameuser":
            name = params.get("newuser") or params.get("0") or name
        if entry["ns"] == USER_NAMESPACE:
            self._mirror.queue("names", "select ?", name)
            if entry["type"] in ("block", "suppress"):
                self._mirror.queue("blocked", "select ?", name)
            if entry["type"] in ("renameuser", "suppress"):
                self._mirror.queue("log_title", "select ?", f"{prefix}:{name}")

    def _doubt(self, condition: str, *parameters: object) -> None:
        """Deleted revisions are listed by title to anyone, and by id only to administrators."""
        rows = f"select id, page_id, prefixed from revisions where {condition}"
        titles = f"""
            select distinct coalesce(doubted.prefixed, pages.prefixed) as name
            from ({rows}) as doubted left join pages on page_id = pages.id where name is not null
        """
        self._mirror.queue("titles", titles, *parameters)
        self._mirror.queue("revids", f"select id from ({rows})", *parameters)

    def _accounts(self, items: list[Item]) -> None:
        shown = [each for each in items if "userid" in each and not each.get("hidden") and not each.get("missing")]
        self._mirror.put("accounts", [self._account(each) for each in shown])
        for name in {each["name"] for each in items} - {each["name"] for each in shown}:
            if key := self._mirror.value("select id from accounts where name = ?", name):
                self._mirror.queue("revids", "select id from revisions where user_id = ? and page_id", key)
                self._doubt("user_id = ? and page_id is null", key)
                self._mirror.queue("log_time", "select time from log where user_id = ?", key)
                self._db.execute("delete from accounts where id = ?", [key])

    def _account(self, item: Item) -> tuple[object, ...]:
        """Only the list of named accounts tells expiries, and only from MediaWiki 1.29 on, which has any."""
        if "groupmemberships" in item:
            memberships = {each["group"]: digits(each["expiry"]) for each in item["groupmemberships"]}
        else:
            groups = {*item.get("groups", ())} - {*item.get("implicitgroups", ())}
            known = self._is_catching_up and self._mirror.value(
                "select memberships from accounts where id = ?", item["userid"]
            )
            memberships = json.loads(known or "{}")
            if groups != memberships.keys():
                memberships = dict.fromkeys(groups)
                self._mirror.queue("names", "select ?", item["name"], once=True)
        return item["userid"], item["name"], digits(item.get("registration")), json.dumps(memberships, sort_keys=True)

    def _blocks(self, job: Job, items: list[Item]) -> None:
        if "bkusers" in job.parameters and not job.continuation:
            for name in job.parameters["bkusers"].split("|"):
                self._db.execute("delete from blocks where user_id in (select id from accounts where name = ?)", [name])
        self._mirror.put(
            "blocks",
            [
                (each["id"], each["userid"], digits(each["timestamp"]), digits(each["expiry"]))
                for each in items
                if each.get("userid") and not each.get("hidden") and not each.get("automatic")
            ],
        )


def _is_redirect(page: Item) -> bool | None:
    return bool(page.get("redirect")) if "lastrevid" in page else None

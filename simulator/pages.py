"""What can be done to pages, with the rows that MediaWiki 1.39 writes for it."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from mwhistory.load.xml.contents import base36_sha1
from mwhistory.mediawiki.namespaces import Prefixes, Title
from mwhistory.mediawiki.times import to_digits
from simulator.database import Database, Row
from simulator.protections import Protections


@dataclass(eq=False)
class Revision:
    id: int
    time: int
    parent_id: int
    text: str
    columns: Row
    saved_as: Title
    page_id: int
    archive_id: int = 0
    deleted_at: int | None = None


@dataclass
class Page:
    id: int
    title: Title
    revisions: list[Revision] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.revisions[-1].text

    @property
    def is_redirect(self) -> bool:
        return self.text.startswith("#REDIRECT")


class Pages:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._prefixes = Prefixes(database.namespaces)
        self._contents: dict[str, int] = {}
        self.protections = Protections(database)
        self.live: dict[Title, Page] = {}
        self.archive: defaultdict[Title, list[Revision]] = defaultdict(list)
        # Per page id: from when it had which title, or None while it was deleted.
        self.truth: defaultdict[int, list[tuple[int, Title | None]]] = defaultdict(list)

    def create(self, title: Title, text: str, by: Row, comment: str = "", is_logged: bool = True) -> Page:
        page = Page(self._database.next_id("page"), title)
        self._place(page, title)
        revision = self.edit(page, text, by, comment)
        if is_logged:
            self._database.log("create/create", by, title, {"associated_rev_id": revision.id}, [], page.id)
        return page

    def edit(self, page: Page, text: str, by: Row, comment: str = "") -> Revision:
        db = self._database
        if text not in self._contents:
            self._contents[text] = db.next_id("content")
            db.insert("content", content_id=self._contents[text], content_sha1=base36_sha1(text), content_model=1)
        columns = {
            "actor": by["actor_id"],
            "comment_id": db.comment_id(comment),
            "minor_edit": len(text) % 5 == 0,
            "deleted": 0,
        }
        parent_id = page.revisions[-1].id if page.revisions else 0
        revision = Revision(db.next_id("revision"), db.now, parent_id, text, columns, page.title, page.id)
        db.insert("slots", slot_revision_id=revision.id, slot_role_id=1, slot_content_id=self._contents[text])
        page.revisions.append(revision)
        return revision

    def can_move(self, page: Page, target: Title) -> bool:
        other = self.live.get(target)
        return not other or (other is not page and other.is_redirect and len(other.revisions) == 1)

    def move(self, page: Page, target: Title, by: Row, leave_redirect: bool = True) -> None:
        db, source = self._database, page.title
        if replaced := self.live.get(target):
            self.delete(replaced, by, "delete_redir")
        del self.live[source]
        self._place(page, target)
        comment = f"{by['actor_name']} moved page [[{db.prefixed(source)}]] to [[{db.prefixed(target)}]]"
        revision = self.edit(page, page.text, by, comment)
        keyed = {
            "4::target": db.prefixed(target),
            "5::noredir": str(int(not leave_redirect)),
            "associated_rev_id": revision.id,
        }
        lines = [db.prefixed(target)] + ["1"] * (not leave_redirect)
        db.log("move/move_redir" if replaced else "move/move", by, source, keyed, lines, page.id)
        text = f"#REDIRECT [[{db.prefixed(target)}]]"
        redirect = self.create(source, text, by, comment, is_logged=False) if leave_redirect else None
        self.protections.move(page.id, source, target, redirect.id if redirect else None, by)

    def delete(self, page: Page, by: Row, action: str = "delete") -> None:
        db = self._database
        for revision in page.revisions:
            revision.archive_id, revision.deleted_at = db.next_id("archive"), db.now
        self.archive[page.title] += page.revisions
        del self.live[page.title]
        self.truth[page.id].append((db.now, None))
        self.protections.end(page.id)
        db.log(f"delete/{action}", by, page.title, {}, [], page.id)

    def restore(self, title: Title, revisions: list[Revision], by: Row) -> None:
        db = self._database
        self.archive[title] = [each for each in self.archive[title] if each not in revisions]
        if not (page := self.live.get(title)):
            former_id = max(revisions, key=_order).page_id
            is_free = self.truth[former_id][-1][1] is None
            self._place(page := Page(former_id if is_free else db.next_id("page"), title), title)
        self._give(revisions, page)
        db.log("delete/restore", by, title, {":assoc:count": {"revisions": len(revisions), "files": 0}}, [], page.id)

    def merge(self, source: Page, destination: Page, by: Row, can_redirect: bool = True) -> None:
        """Hands over what is older than the destination, if anything is. An emptied source redirects, or is deleted."""
        db = self._database
        if not (moved := [each for each in source.revisions if each.time < destination.revisions[0].time]):
            return
        source.revisions = source.revisions[len(moved) :]
        self._give(moved, destination)
        name, point = db.prefixed(destination.title), to_digits(moved[-1].time)
        if not source.revisions:
            self.edit(source, f"#REDIRECT [[{name}]]", by, f"Redirected page to [[{name}]]")
            if not can_redirect:
                self.delete(source, by)
        db.log("merge/merge", by, source.title, {"4::dest": name, "5::mergepoint": point}, [name, point], source.id)

    def merge_range(self, source: Page, destination: Page, first: int, last: int, by: Row) -> None:
        """As from 1.45: hands over some of the middle, if the destination has none among them and a later one."""
        db, moved = self._database, source.revisions[first:last]
        if not moved or source is destination or _order(moved[-1]) > _order(destination.revisions[-1]):
            return
        if any(_order(moved[0]) <= _order(each) <= _order(moved[-1]) for each in destination.revisions):
            return
        del source.revisions[first:last]
        self._give(moved, destination)
        keyed = {
            "4::dest": db.prefixed(destination.title),
            "5::mergepoint": to_digits(moved[-1].time),
            "6::mergerevid": moved[-1].id,
            "7::mergestart": to_digits(moved[0].time),
            "8::mergestartid": moved[0].id,
        }
        db.log("merge/merge", by, source.title, keyed, [], source.id)

    def import_(self, title: Title, texts_by_time: dict[int, str], author: Row, by: Row) -> None:
        """Special:Import adds revisions under their old times, and then a null revision."""
        db, now = self._database, self._database.now
        if not (page := self.live.get(title)):
            self._place(page := Page(db.next_id("page"), title), title)
        for db.now, text in sorted(texts_by_time.items()):
            later = [each for each in page.revisions if each.time > db.now]
            page.revisions = [each for each in page.revisions if each.time <= db.now]
            self.edit(page, text, author)
            page.revisions += later
        db.now, comment = now, f"{len(texts_by_time)} revisions imported"
        keyed = {"4:number:count": len(texts_by_time), "associated_rev_id": self.edit(page, page.text, by, comment).id}
        db.log("import/upload", by, title, keyed, [], page.id, comment * db.is_legacy)

    def delete_old_version(self, file: Page, by: Row) -> None:
        comment = f"Deleted old revision {self._database.timestamp}!{file.title.text}"
        self._database.log("delete/delete", by, file.title, {}, [], file.id, comment)

    def target_of(self, text: str) -> Title | None:
        found = re.match(r"#REDIRECT \[\[(.*)\]\]", text)
        return self._prefixes.split(found[1]) if found else None

    def texts(self) -> list[Row]:
        """What --text keeps."""
        return [
            {"page_id": page.id, "rev_id": each.id, "text": each.text}
            for page in sorted(self.live.values(), key=lambda page: page.id)
            for each in page.revisions
            if not each.columns["deleted"] & 1
        ]

    def tables(self) -> dict[str, list[Row]]:
        pages = sorted(self.live.values(), key=lambda page: page.id)
        archived = sorted(
            ((title, each) for title, rows in self.archive.items() for each in rows), key=lambda row: row[1].archive_id
        )
        revisions = [*(each for page in pages for each in page.revisions), *(each for _, each in archived)]
        targets = {each.id: self.target_of(each.text) for each in revisions if not each.columns["deleted"] & 1}
        return self.protections.tables() | {
            "redirect": [
                {"rd_from": each.id, "rd_namespace": target.namespace, "rd_title": target.text}
                for each in pages
                if (target := self.target_of(each.text))
            ],
            "revision_targets": [
                {"rt_rev_id": key, "rt_namespace": target and target.namespace, "rt_title": target and target.text}
                for key, target in sorted(targets.items())
            ],
            "page": [
                {
                    "page_id": each.id,
                    "page_namespace": each.title.namespace,
                    "page_title": each.title.text,
                    "page_is_redirect": each.is_redirect,
                    "page_latest": each.revisions[-1].id,
                }
                for each in pages
            ],
            "revision": [_row("rev", each, id=each.id, page=page.id) for page in pages for each in page.revisions],
            "archive": [
                _row(
                    "ar",
                    each,
                    id=each.archive_id,
                    rev_id=each.id,
                    page_id=each.page_id,
                    namespace=title.namespace,
                    title=title.text,
                )
                for title, each in archived
            ],
        }

    def _place(self, page: Page, title: Title) -> None:
        page.title, self.live[title] = title, page
        self.truth[page.id].append((self._database.now, title))
        self.protections.end(title)

    def _give(self, revisions: list[Revision], page: Page) -> None:
        for revision in revisions:
            revision.page_id, revision.deleted_at = page.id, None
        page.revisions = sorted(page.revisions + revisions, key=_order)


def _order(revision: Revision) -> tuple[int, int]:
    return revision.time, revision.id


def _row(prefix: str, revision: Revision, **own: object) -> Row:
    shared = {
        "parent_id": revision.parent_id,
        "timestamp": to_digits(revision.time),
        "len": len(revision.text.encode()),
    }
    return {f"{prefix}_{name}": value for name, value in (own | shared | revision.columns).items()}

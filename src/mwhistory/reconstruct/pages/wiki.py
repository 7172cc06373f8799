"""The wiki at the walk's moment: which page holds each title, and where each revision is.

It keeps the invariants whatever the log says: a title has one holder, and a page has one title.
"""

from collections import defaultdict
from collections.abc import Iterable

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import NOBODY
from mwhistory.reconstruct.pages.archive import TitleArchive, waiting, with_ancestors
from mwhistory.reconstruct.pages.evidence import BY_TIME, LivePage
from mwhistory.reconstruct.pages.lineage import NO_NAMESPACE, Lineage, Revision, Step


class Wiki:
    def __init__(self, pages: list[LivePage], revisions: dict[int, Revision]) -> None:
        self.revisions = revisions
        self.holders: dict[Title, Lineage] = {}
        self.archives: defaultdict[Title, TitleArchive] = defaultdict(TitleArchive)
        self.lineages: list[Lineage] = []
        self._by_key: dict[int, Lineage] = {}
        self._arrivals: dict[Title, Step] = {}
        self.by_time = sorted(revisions.values(), key=BY_TIME)
        self._to_undo = self.by_time.copy()
        # Files made at different moments can show two pages under one title: the newer page has it today.
        for page in sorted(pages):
            self.holders[page.title] = self.lineage(page.page_id, page.title)
            self.holders[page.title].today = page
        rows = defaultdict(list)
        for revision in self._to_undo:
            owner = self._by_key.get(revision.page_key)
            if owner and not revision.archived_as and self.holders.get(owner.title) is owner:
                revision.page, owner.revisions[revision.id] = owner, revision
            elif title := revision.archived_as or (owner and owner.title):
                revision.deleted_under = title
                rows[title].append(revision)
        for title, deleted in rows.items():
            self.archives[title].stack(deleted)

    def lineage(self, key: int | None, title: Title) -> Lineage:
        """The page with this id, or a new one."""
        if key is not None and key in self._by_key:
            return self._by_key[key]
        self.lineages.append(page := Lineage(None, title))
        self.identify(page, key)
        return page

    def known(self, key: int | None) -> Lineage | None:
        return None if key is None else self._by_key.get(key)

    def identify(self, page: Lineage, key: int | None) -> None:
        if page.key is None and key is not None and key not in self._by_key:
            page.key, self._by_key[key] = key, page

    def is_live(self, page: Lineage) -> bool:
        return self.holders.get(page.title) is page

    def taken_at(self, title: Title) -> int | None:
        """When a title that is free at the walk's moment is next taken."""
        return self._arrivals[title].time if title in self._arrivals else None

    def enter(self, page: Lineage, title: Title, time: int) -> None:
        """Give a free title to a page, which had it until `time`."""
        arrival = self._arrivals.get(title)
        if arrival and (arrival.time is None or arrival.time < time):
            arrival.time = time
        page.title, self.holders[title] = title, page

    def leave(self, page: Lineage, arrival: Step) -> None:
        """Take a page off its title, which it got by this step."""
        page.add(arrival)
        del self.holders[page.title]
        self._arrivals[page.title] = arrival

    def begin(
        self, page: Lineage, inferred_from: str, log_id: int | None = None, no_earlier: int | None = None
    ) -> None:
        """End the walk for a page. Older revisions that it still has came to it by some unlogged way."""
        first = page.first_revision() if page.revisions else None
        first = first or (page.undone[-1] if page.undone else None)
        time = first.time if first else page.earliest_sign() if page.revisions else no_earlier
        if page.steps and time is not None:
            time = min(time, page.steps[-1].time or time)
        if left := list(page.revisions.values()):
            max(left, key=Revision.order).restored_as = None if first and first.is_root else page
            self.put_in_archive(left, page.title)
        is_imported = bool(first and first.backdated_to)
        is_cut_short = bool(first and first.is_orphan and not is_imported)
        author = first.author if first and not (is_cut_short or is_imported) else NOBODY
        inferred_from = "unlogged-import" if is_imported else inferred_from
        self.leave(page, Step("create", time, page.title, log_id, author, inferred_from, is_cut_short))

    def displace(self, page: Lineage, time: int) -> None:
        """Another page had this one's title at this time, so this one came later, from a title that is not known."""
        arrival = max(page.earliest_sign() or time, time)
        self.leave(page, Step("move", arrival, page.title, inferred_from="unlogged-move"))
        self.enter(page, Title(NO_NAMESPACE, str(id(page))), arrival)

    def name(self, page: Lineage, title: Title, time: int) -> None:
        """An entry tells the free title that a displaced page had."""
        del self.holders[page.title]
        left_at = page.steps[-1]
        if (taken := self.taken_at(title)) is not None and taken < (left_at.time or time):
            page.add(Step("move", taken, page.title, inferred_from="unlogged-move"))
        for revision in page.undone:
            revision.saved_as = title
        self.enter(page, title, time)

    def settle(self, revisions: list[Revision], page: Lineage) -> None:
        """Revisions that came to a page from outside the wiki were on no page before."""
        for revision in revisions:
            del page.revisions[revision.id]
            revision.is_undone, revision.saved_as = True, page.title

    def resume(self, page: Lineage, title: Title, time: int, was_deleted: bool) -> None:
        """Continue a page further back. If it seemed to begin later, that was an unlogged restore or move."""
        if self.is_live(page):
            self.leave(page, Step("create", max(page.earliest_sign() or time, time), page.title))
        later = page.steps[-1] if page.steps else None
        taken = self._arrivals.get(title)
        # If another page took the title before this one's next step, this one was deleted by then.
        was_displaced = bool(later and taken and taken is not later and (taken.time or time) < (later.time or time))
        if later and later.kind == "create":
            later.kind = "restore" if was_deleted or was_displaced else "move"
            later.time, later.log_id = max(later.time or time, time), None
            later.performer, later.inferred_from = NOBODY, f"unlogged-{later.kind}"
            if later.kind == "move" and later.title == title:
                page.steps.pop()
        if taken and was_displaced and not was_deleted:
            page.add(Step("delete", max(taken.time or time, time), title, inferred_from="unlogged-delete"))
        self.enter(page, title, time)
        if not later:
            page.end = self.taken_at(title)

    def put_in_archive(self, revisions: Iterable[Revision], title: Title) -> None:
        for revision in revisions:
            if revision.page:
                del revision.page.revisions[revision.id]
            if revision.deleted_under:
                self.archives[revision.deleted_under].restored_later.pop(revision.id, None)
            revision.page, revision.deleted_under, revision.is_guessed = None, title, True
            self.archives[title].restored_later[revision.id] = revision

    def take_from_archive(self, revisions: list[Revision], page: Lineage) -> None:
        for revision in revisions:
            if revision.deleted_under:
                self.archives[revision.deleted_under].restored_later.pop(revision.id, None)
            revision.deleted_under, revision.restored_as, revision.is_unarchived = None, None, True
        page.take(revisions)

    def pin(self, revision: Revision, title: Title) -> None:
        """The log says under which title a revision was saved, which beats a guess."""
        if revision.is_guessed and not revision.is_undone:
            holder = self.holders.get(title)
            if holder and not holder.has_begun():
                self.take_from_archive([revision], holder)
            elif revision.deleted_under:
                self.put_in_archive([revision], title)

    def undo_revisions(self, down_to: tuple[float, float], keeping: Revision | None = None) -> None:
        """Pass every revision from this time and id on. `keeping` is one that must get a page."""
        to_undo = self._to_undo
        while to_undo and BY_TIME(to_undo[-1]) >= down_to:
            revision = to_undo.pop()
            if not revision.is_undone:
                if revision.page is None and revision.deleted_under:
                    self.revive(revision, revision.time, even_unknown=revision is keeping)
                self._undo(revision)

    def undo_own_revisions(self, page: Lineage, since: int) -> None:
        """Pass one page's revisions ahead of the others': within a second, the log's order says more than theirs."""
        for index in range(len(self._to_undo) - 1, -1, -1):
            if (revision := self._to_undo[index]).time < since:
                return
            if revision.page is page and not revision.is_undone:
                self._undo(revision)

    def revive(self, revision: Revision, time: int, even_unknown: bool = False) -> None:
        """A deleted revision was live at this time, so its deletion is missing from the log."""
        assert revision.deleted_under
        title, archive = revision.deleted_under, self.archives[revision.deleted_under]
        holder = self.holders.get(title)
        is_row = revision.id not in archive.restored_later
        if is_row:
            page = self.lineage(revision.page_key, title)
        elif holder and not holder.first_revision():
            page = holder
        elif revision.restored_as or even_unknown:
            page = revision.restored_as or self.lineage(None, title)
        else:
            return
        if not self.is_live(page):
            if holder and holder.is_older():
                return
            if holder:
                self.begin(holder, "delete-conflict", no_earlier=time)
            self.resume(page, title, time, was_deleted=False)
        found = (
            waiting(next(batch for batch in reversed(archive.batches) if revision in batch)) if is_row else [revision]
        )
        self.take_from_archive(with_ancestors(found, archive.restored_later), page)

    def _undo(self, revision: Revision) -> None:
        revision.is_undone = True
        page = revision.page
        if page is None:
            revision.saved_as = revision.deleted_under
            if revision.deleted_under:
                self.archives[revision.deleted_under].restored_later.pop(revision.id, None)
            return
        del page.revisions[revision.id]
        revision.saved_as, revision.saved_on = page.title, page
        page.undone.append(revision)
        # When it was saved, its parent was on the same page.
        parent = self.revisions.get(revision.parent_id or 0)
        if not parent or parent.is_undone or parent.page is page:
            return
        if parent.is_guessed or parent.deleted_under == page.title:
            self.take_from_archive([parent], page)

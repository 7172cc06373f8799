"""Evidence of imports: revisions that reached the wiki long after they were saved."""

from bisect import bisect_left
from collections.abc import Iterable
from operator import attrgetter

from mwhistory.reconstruct.clock import arrivals
from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Lineage, Revision, Step
from mwhistory.reconstruct.pages.wiki import Wiki


def mark_latecomers(revisions: Iterable[Revision]) -> None:
    """By the wiki's clock, or by the component's own, which also tells on a wiki that has moved house."""
    by_id = sorted((each for each in revisions if each.id > 0), key=attrgetter("id"))
    late = dict(arrivals([each.time for each in by_id]))
    for at, revision in enumerate(by_id):
        revision.came_late = at in late or revision.arrived_at is not None


def mark_imported(revisions: dict[int, Revision], events: list[PageEvent]) -> None:
    """An import ends with a null revision, so what it brought has the ids just before that one's."""
    imports = [each for each in events if each.kind == "import" and each.total and each.revision_id]
    ids = sorted(revisions) if imports else []
    for event in imports:
        end = bisect_left(ids, event.revision_id or 0)
        count = event.total or 0
        before = _last(count, [revisions[each] for each in ids[max(end - count, 0) : end]])
        # On a busy wiki other pages are edited meanwhile, and some of those are in this component.
        if all(each.time < event.time - SAME_REQUEST_SECONDS for each in before):
            event.brought = [each.id for each in before]
            for revision in before:
                revision.imported_at = event.time


def date_by_arrival(revisions: list[Revision], events: list[PageEvent]) -> bool:
    """What was imported without an entry is walked as if it was saved on arrival. Says whether there is any."""
    late = [each for each in revisions if each.arrived_at and not each.imported_at]
    if late:
        was_there = _ancestors_of_older_ids(revisions)
        late = [each for each in late if each.id not in was_there]
    if not late or _came_with_their_log(late, events):
        return False
    first_ids: dict[int, int] = {}
    for revision in revisions:
        first_ids[revision.page_key] = min(first_ids.get(revision.page_key, revision.id), revision.id)
    for revision in late:
        revision.backdated_to, revision.time = revision.time, revision.arrived_at or revision.time
        revision.was_added = revision.id > first_ids[revision.page_key]
    return True


def _ancestors_of_older_ids(revisions: list[Revision]) -> set[int]:
    """An import changes no parent. So such a revision was there first, and got its id anew, as by an old restore."""
    parents = {each.id: each.parent_id for each in revisions}
    found = set()
    for revision in revisions:
        parent = revision.parent_id if not revision.arrived_at else None
        while parent and parent > revision.id > 0 and parent not in found:
            found.add(parent)
            parent = parents.get(parent)
    return found


def _came_with_their_log(late: list[Revision], events: list[PageEvent]) -> bool:
    logged = {each.time for each in events if each.log_id and each.kind in ("create-page", "move")}
    return any(revision.time in logged for revision in late)


def _last(count: int, revisions: list[Revision]) -> list[Revision]:
    """Each also stands for those that were skipped before it."""
    start = len(revisions)
    while start and count > 0:
        start -= 1
        count -= 1 + revisions[start].skipped
    return revisions[start:]


def has_only_latecomers(page: Lineage) -> bool:
    return all(each.came_late for each in page.revisions.values())


def undo_import(wiki: Wiki, event: PageEvent) -> None:
    """An import gives no state of its own. It is the beginning of a page that had no revision before it."""
    if not (page := wiki.holders.get(event.title)):
        return
    wiki.undo_own_revisions(page, event.time)
    brought = [revision for key in event.brought if not (revision := wiki.revisions[key]).is_undone]
    if page.has_begun() and not brought:
        return
    wiki.take_from_archive(brought, page)
    wiki.settle(brought or _imported(page, event), page)
    own = [wiki.revisions.get(each) for each in (event.revision_id or 0, *event.brought)]
    if not page.revisions and not _was_there(event, own):
        wiki.leave(page, Step("create", event.time, page.title, event.log_id, event.performer, "import"))


def _was_there(event: PageEvent, own: list[Revision | None]) -> bool:
    """Whether the log or a parent shows an earlier page, although the walk's guesses have left it no revision."""
    if event.brought and any(each and each.parent_id and each.parent_id not in event.brought for each in own):
        return True
    before = event.previous
    return bool(before and (before.kind in ("create-page", "restore") or before.target == event.title))


def _imported(page: Lineage, event: PageEvent) -> list[Revision]:
    held = sorted(page.revisions.values(), key=lambda each: each.id)
    if event.total:
        return _last(event.total, held)
    before = event.previous
    was_freed = before and before.title == event.title and before.kind in ("move", "delete")
    return [each for each in held if each.came_late or (before and was_freed and each.time < before.time)]

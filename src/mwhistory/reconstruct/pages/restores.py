"""Evidence from parent ids: which of a page's revisions a restore brought back."""

from itertools import chain

from mwhistory.reconstruct.pages.archive import TitleArchive, with_ancestors
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Lineage, Revision


def restored_revisions(
    page: Lineage, archive: TitleArchive, restore: PageEvent, revisions: dict[int, Revision]
) -> list[Revision] | None:
    """What a restore added to an existing page, or None if the restore made the page.

    Whatever is restored is older than the title's last deletion. A page that was there already
    got there after that deletion, and so has a newer revision: its first, or that of a move.
    """
    if not archive.deletions:
        return []
    before, deleted_at = restore.previous, archive.deletions[-1]
    brings_back_the_deleted_page = before and before.kind == "delete" and before.page_id == (page.key or 0)
    if brings_back_the_deleted_page:
        return None
    held = list(page.revisions.values())
    oldest = min(held, key=Revision.order, default=None)

    def shows_a_page(revision: Revision) -> bool:
        came_before_the_restore = revision.time < restore.time or revision.is_root or revision.is_null
        began_as_the_last_went = revision.is_root and revision.time == deleted_at and revision is not oldest
        return (revision.follows(deleted_at) and came_before_the_restore) or began_as_the_last_went

    if not (own := list(filter(shows_a_page, held))):
        freed_the_title = (
            not before or before.kind == "delete" or (before.kind, before.title) == ("move", restore.title)
        )
        return None if freed_the_title else []
    kept = {each.id for each in with_ancestors(own, revisions)}
    return _at_most(restore.total, [each for each in held if each.id not in kept and each.time <= deleted_at])


def _at_most(total: int | None, candidates: list[Revision]) -> list[Revision]:
    """The entry counts what was restored. The rest came earlier. Whole chains of parents go first, and the newest."""
    if total is None or _count(candidates) <= total:
        return candidates
    left = {each.id: each for each in sorted(candidates, key=Revision.order)}
    chains = []
    while left:
        chains.append(with_ancestors([left[next(reversed(left))]], left))
        for revision in chains[-1]:
            del left[revision.id]
    if fitting := [each for each in chains if _count(each) == total]:
        return fitting[0]
    chosen: list[Revision] = []
    for revision in chain.from_iterable(chains):
        if total > 0:
            chosen.append(revision)
            total -= 1 + revision.skipped
    return chosen


def _count(revisions: list[Revision]) -> int:
    return sum(1 + each.skipped for each in revisions)

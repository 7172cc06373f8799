"""Evidence from parent ids: which of a page's revisions a restore brought back."""

from itertools import chain

from mwhistory.reconstruct.pages.archive import Shelf, with_ancestors
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Lineage, Revision


def restored_revisions(
    page: Lineage, shelf: Shelf, restore: PageEvent, revisions: dict[int, Revision]
) -> list[Revision] | None:
    """What a restore added to an existing page, or None if the restore made the page.

    Whatever is restored is older than the title's last deletion. A page that was there already
    got there after that deletion, and so has a newer revision: its first, or that of a move.
    """
    if not shelf.deletions:
        return []
    before, deleted_at = restore.previous, shelf.deletions[-1]
    if before and before.kind == "delete" and before.page_id and before.page_id == page.key:
        return None
    held = list(page.revisions.values())
    oldest = min(held, key=Revision.order, default=None)
    own = [
        each
        for each in held
        if (each.follows(deleted_at) and (each.time < restore.time or each.is_root or each.is_null))
        or (each.is_root and each.time == deleted_at and each is not oldest)
    ]
    if not own:
        left_a_page = (
            before and before.kind != "delete" and not (before.kind == "move" and before.title == restore.title)
        )
        return [] if left_a_page else None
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

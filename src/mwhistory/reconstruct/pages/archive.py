"""Evidence from `archive`: which of the revisions that lie deleted under a title went with which deletion."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Revision


@dataclass
class TitleArchive:
    """The deleted revisions of one title at the walk's moment."""

    # Rows that are still in `archive` today, in the order in which they were put there.
    batches: list[list[Revision]] = field(default_factory=list)
    # Revisions that a later restore took out, so that their place in that order is lost.
    restored_later: dict[int, Revision] = field(default_factory=dict)
    # The deletions and restores of this title that the walk has yet to undo, oldest first.
    deletions: list[int] = field(default_factory=list)
    restores: list[int] = field(default_factory=list)

    def stack(self, rows: Iterable[Revision]) -> None:
        batches = defaultdict(list)
        for row in rows:
            batches[row.batch, row.page_key].append(row)
        self.batches += sorted(batches.values(), key=lambda batch: (batch[-1].batch, batch[-1].order()))

    def last_deleted(self) -> list[Revision]:
        while self.batches and not (rows := waiting(self.batches[-1])):
            self.batches.pop()
        return rows if self.batches else []

    def rows_of(self, deletion: PageEvent) -> list[Revision]:
        """The rows that this deletion left, if any: a restore may have taken all that it deleted."""
        rows: list[Revision] = []
        self.last_deleted()
        for index in range(len(self.batches) - 1, -1, -1):
            if not (batch := waiting(self.batches[index])):
                continue
            page_key = rows[0].page_key if rows else deletion.page_id
            is_of_another_page = page_key and batch[0].page_key != page_key
            if is_of_another_page and rows:
                break
            if is_of_another_page and batch[0].page_key > 0:
                continue
            if deletion.over_redirect and len(batch) > 1:
                break
            # A logged deletion took something, so where nothing was restored the top batch is its own.
            is_sure = not rows and not self.restored_later and not deletion.over_redirect
            if not is_sure and self._fits_earlier_deletion(index):
                break
            rows += batch
        return rows

    def restored_of(self, rows: list[Revision], revisions: dict[int, Revision]) -> list[Revision]:
        """The restored revisions that a deletion took: those newer than the deletion before, and their ancestors."""
        before = self.deletions[-1] if self.deletions else -1
        newer = [each for each in self.restored_later.values() if each.follows(before)]
        found = [each for each in with_ancestors(newer + rows, revisions) if each.id in self.restored_later]
        if not (newer or rows):  # It was restored and deleted again without an edit, or all happened in one second.
            return [
                each for each in self.restored_later.values() if each.time == before or self.was_restored_since(before)
            ]
        return found

    def was_restored_since(self, time: int) -> bool:
        return bool(self.restores) and self.restores[-1] >= time

    def _fits_earlier_deletion(self, index: int) -> bool:
        """Whether the deletions yet to be undone are enough for this batch and all below it, each in its turn."""
        if self._earliest_deletion(self.batches[index]) == len(self.deletions):
            return False
        used, below = -1, None
        for batch in filter(waiting, self.batches[: index + 1]):
            # Deletions at one moment can interleave their rows, which splits a batch.
            continues = below and below.page_key == batch[0].page_key and below.order() < batch[0].order()
            used, below = max(used if continues else used + 1, self._earliest_deletion(batch)), batch[-1]
        return used < len(self.deletions)

    def _earliest_deletion(self, batch: list[Revision]) -> int:
        return bisect_left(self.deletions, max(max(row.time, row.not_before, row.imported_at) for row in batch))


def with_ancestors(start: Iterable[Revision], among: dict[int, Revision]) -> list[Revision]:
    found: dict[int, Revision] = {}
    for first in start:
        revision: Revision | None = first
        while revision and revision.id not in found:
            found[revision.id] = revision
            revision = among.get(revision.parent_id or 0)
    return list(found.values())


def waiting(batch: list[Revision]) -> list[Revision]:
    return [row for row in batch if not (row.is_unarchived or row.is_undone)]

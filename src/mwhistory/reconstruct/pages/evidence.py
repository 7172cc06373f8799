"""What the walk is given: today's pages, their revisions and the log's events."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from operator import attrgetter
from typing import NamedTuple

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import NOBODY, Performer


class LivePage(NamedTuple):
    page_id: int
    title: Title
    is_redirect: bool | None = False


@dataclass(slots=True, eq=False)
class SavedRevision:
    """`page_key` is the snapshot's page id, or a negative stand-in where `archive` has none."""

    id: int
    time: int
    parent_id: int | None
    page_key: int
    is_null: bool = False
    author: Performer = NOBODY
    archived_as: Title | None = None
    # Rows that lie together in `archive` share a batch, and were deleted no earlier than `not_before`.
    batch: int = 0
    not_before: int = 0
    # Whether it is its page's oldest and names a parent that the data lacks.
    is_orphan: bool = False
    is_suppressed: bool = False
    # Its place on its page, and how many plain edits just before it the walk does not get.
    position: int = 0
    skipped: int = 0
    text_bytes: int | None = None
    text_hash: int | None = None
    # The earliest time at which it can have reached the wiki, if the order of ids shows that it was imported.
    arrived_at: int | None = None
    imported_at: int = 0
    # If no entry tells of that import, `time` becomes that of its arrival, and its own is kept here.
    backdated_to: int | None = None
    # Whether such an import added it to a page that was there.
    was_added: bool = False

    @property
    def is_root(self) -> bool:
        return not (self.parent_id or self.was_added)

    @property
    def saved_at(self) -> int:
        return self.backdated_to or self.time

    def follows(self, deleted_at: int) -> bool:
        """Whether it came after a deletion. A page is often deleted to make way for a move in the same second."""
        return max(self.time, self.imported_at) > deleted_at or (self.time == deleted_at and self.is_null)

    def order(self) -> tuple[int, int]:
        return self.time, self.id


def mark_null_edits(revisions: Mapping[int, SavedRevision]) -> None:
    """A hidden text has no hash, so its size must do."""
    for each in revisions.values():
        parent = revisions.get(each.parent_id or 0)
        if parent and parent.text_bytes == each.text_bytes and not each.skipped:
            each.is_null = parent.text_hash == each.text_hash or None in (parent.text_hash, each.text_hash)


# As `SavedRevision.order`, and quicker as a key.
BY_TIME = attrgetter("time", "id")


class MergeRange(NamedTuple):
    """The revisions that a merge took: by time and, within the first and the last second, by id."""

    until: int = 0
    last_id: int | None = None
    since: int | None = None
    first_id: int | None = None

    def holds(self, revision: SavedRevision) -> bool:
        first, last = (self.since or 0, self.first_id or -inf), (self.until, self.last_id or inf)
        return first <= (revision.saved_at, revision.id) <= last


NOTHING_MERGED = MergeRange()


@dataclass(slots=True, eq=False)
class PageEvent:
    """A create-page, move, delete, restore, merge or import. One not logged says where it is `inferred_from`."""

    kind: str
    time: int
    title: Title
    target: Title | None = None
    log_id: int | None = None
    page_id: int | None = None
    revision_id: int | None = None
    merged: MergeRange = NOTHING_MERGED
    # How many revisions an import or a restore brought.
    total: int | None = None
    over_redirect: bool = False
    performer: Performer = NOBODY
    fingerprint: int | None = None
    inferred_from: str | None = None
    # Entries that name their revision are of versions in which a move's page id is that of the moved page.
    names_revision: bool = False
    # The ids of the revisions that an import brought, where its own revision tells them.
    brought: list[int] = field(default_factory=list)
    # The event before it that concerns its title.
    previous: "PageEvent | None" = None
    # Whether the walk has undone it ahead of its turn.
    is_undone: bool = False

    def subjects(self) -> list[Title]:
        return [self.title, self.target] if self.target else [self.title]

"""What the walk is given: today's pages, their revisions and the log's events."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from mwhistory.linking import NOBODY, Performer
from mwhistory.namespaces import Title

if TYPE_CHECKING:
    from mwhistory.pages.lineage import Lineage


class LivePage(NamedTuple):
    page_id: int
    title: Title
    is_redirect: bool | None = False


@dataclass(slots=True, eq=False)
class Revision:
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

    # Where the walk has it: on a page, or else deleted under a title.
    page: "Lineage | None" = None
    shelf: Title | None = None
    # Once a restore has been undone for it, where it is rests on a guess.
    is_guessed: bool = False
    # The page that a restore made of it, which is waiting for its earlier life.
    claimant: "Lineage | None" = None
    # Whether its row in `archive` has been accounted for, and whether the walk has passed its saving.
    is_unarchived: bool = False
    is_undone: bool = False

    saved_as: Title | None = None
    deleted_at: int | None = None

    @property
    def is_root(self) -> bool:
        return not self.parent_id

    def follows(self, deleted_at: int) -> bool:
        """Whether it was saved after a deletion. A page is often deleted to make way for a move in the same second."""
        return self.time > deleted_at or (self.time == deleted_at and self.is_null)

    def order(self) -> tuple[int, int]:
        return self.time, self.id


@dataclass(slots=True, eq=False)
class PageEvent:
    """A create-page, move, delete, restore or merge. One that was not logged says where it is `inferred_from`."""

    kind: str
    time: int
    title: Title
    target: Title | None = None
    log_id: int | None = None
    page_id: int | None = None
    revision_id: int | None = None
    merge_point: int = 0
    over_redirect: bool = False
    performer: Performer = NOBODY
    fingerprint: int | None = None
    inferred_from: str | None = None
    # The event before it that concerns its title.
    previous: "PageEvent | None" = None

    def subjects(self) -> list[Title]:
        return [self.title, self.target] if self.target else [self.title]

"""One page's life, collected from its end to its beginning, and the revisions that the walk moves between pages."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import NOBODY, SAME_REQUEST_SECONDS, Performer
from mwhistory.reconstruct.pages.evidence import BY_TIME, LivePage, SavedRevision

# A page whose title cannot be told, or may not be shown, has one in this namespace, which no wiki has.
NO_NAMESPACE = -1_000


def shown(title: Title) -> Title | tuple[None, None]:
    return (None, None) if title.namespace == NO_NAMESPACE else title


@dataclass(slots=True, eq=False)
class Revision(SavedRevision):
    # Where the walk has it: on a page, or else deleted under a title.
    page: "Lineage | None" = None
    deleted_under: Title | None = None
    # Once a restore has been undone for it, where it is rests on a guess.
    is_guessed: bool = False
    # The page that a restore made of it, which is waiting for its earlier life.
    restored_as: "Lineage | None" = None
    # Whether its row in `archive` has been accounted for, and whether the walk has passed its saving.
    is_unarchived: bool = False
    is_undone: bool = False
    # Whether it got its id long after its time, as an imported revision does.
    came_late: bool = False

    saved_as: Title | None = None
    # The page whose current revision it became by being saved. A logged import's revisions have none.
    saved_on: "Lineage | None" = None
    deleted_at: int | None = None
    hides_comment: bool = False


@dataclass(slots=True)
class Step:
    """The start of a state."""

    kind: str
    time: int | None
    title: Title
    log_id: int | None = None
    performer: Performer = NOBODY
    inferred_from: str | None = None
    # A `create` that is only the first sign of a page which is older.
    is_cut_short: bool = False
    # The revision that is current after a restore.
    revision_id: int | None = None


@dataclass(slots=True, eq=False)
class Lineage:
    key: int | None
    title: Title
    today: LivePage | None = None
    # Newest first. A `create` at the end means that the walk has seen the page's beginning.
    steps: list[Step] = field(default_factory=list)
    # For a page that is gone: when another took its title.
    end: int | None = None
    # Its revisions at the walk's moment, and those undone since its last step, newest first.
    revisions: dict[int, Revision] = field(default_factory=dict)
    undone: list[Revision] = field(default_factory=list)
    # The revision of the move that the walk undid last.
    left_by: Revision | None = None
    # Whether `revisions` is known to be in order, with each the parent of the next.
    is_one_chain: bool = False

    def note_if_one_chain(self) -> None:
        ordered = sorted(self.revisions.values(), key=BY_TIME)
        if all(child.parent_id == parent.id and not child.backdated_to for parent, child in pairwise(ordered)):
            self.revisions, self.is_one_chain = {each.id: each for each in ordered}, True

    def take(self, revisions: Iterable[Revision]) -> None:
        self.is_one_chain = False
        for revision in revisions:
            if revision.page:
                del revision.page.revisions[revision.id]
            revision.page = self
            self.revisions[revision.id] = revision

    def add(self, step: Step) -> None:
        self.steps.append(step)
        self.undone = []

    def first_revision(self) -> Revision | None:
        """The parentless revision that began this page, if the walk has passed it since the last step."""
        for revision in reversed(self.undone):
            if revision.is_root:
                return revision
        return None

    def has_begun(self) -> bool:
        """Whether the walk has passed all its revisions, so that it did not exist any earlier."""
        return bool(self.undone) and not self.revisions and self.undone[-1].is_root

    def began_after(self, time: int) -> bool:
        return self.has_begun() and self.undone[-1].time > time + SAME_REQUEST_SECONDS

    def is_older(self) -> bool:
        """Whether it has revisions from before the walk's moment, and no sign of having begun since."""
        return bool(self.revisions) and not self.first_revision()

    def has_known_title(self) -> bool:
        return self.title.namespace != NO_NAMESPACE

    def earliest_sign(self) -> int | None:
        """The earliest time at which it is known to have had its present title."""
        return self.undone[-1].time if self.undone else self.steps[-1].time if self.steps else None

"""The titles of revisions that the walk did not get: plain edits between two that it did."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.pages.lineage import NO_NAMESPACE, Lineage, Revision

UNKNOWN = Title(NO_NAMESPACE, "")


class Stretch(NamedTuple):
    """The revisions of a run that were saved after one time, and no later than another."""

    title: Title
    after: int | None = None
    until: int | None = None


class Runs:
    def __init__(self) -> None:
        self._moves: dict[Lineage, list[tuple[int, Title]]] = {}

    def between(self, first: Revision, last: Revision) -> Iterator[Stretch]:
        """Only a move that left no revision of its own divides a run."""
        moves = self._moves_of(first.page) if first.page and first.page is last.page else []
        start, end = (bisect_left(moves, each.time, key=lambda move: move[0]) for each in (first, last))
        changes = [(None, first.saved_as), *moves[start:end]]
        if changes[-1][1] != last.saved_as:
            yield Stretch(UNKNOWN)
            return
        for (after, title), until in zip(changes, [*(time for time, _ in moves[start:end]), None], strict=True):
            yield Stretch(title or UNKNOWN, after, until)

    def _moves_of(self, page: Lineage) -> list[tuple[int, Title]]:
        if page not in self._moves:
            self._moves[page] = [
                (each.time, each.title) for each in page.steps[::-1] if each.kind == "move" and each.time
            ]
        return self._moves[page]

"""Runs the walk over a component, then reads each page's steps forward into states."""

from hashlib import sha1
from operator import attrgetter
from typing import NamedTuple

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import Unlinked, in_order_once
from mwhistory.reconstruct.pages.chains import follow_parents
from mwhistory.reconstruct.pages.evidence import LivePage, PageEvent
from mwhistory.reconstruct.pages.imports import date_by_arrival, mark_imported, mark_latecomers
from mwhistory.reconstruct.pages.lineage import Lineage, Revision, Step, shown
from mwhistory.reconstruct.pages.merges import before_their_deletions
from mwhistory.reconstruct.pages.moves import complete_moves
from mwhistory.reconstruct.pages.suppression import hide_suppressed
from mwhistory.reconstruct.pages.walk import walk
from mwhistory.reconstruct.pages.wiki import Wiki


class Page(NamedTuple):
    """What holds for all of a page's states."""

    key: int | None
    artificial_id: str | None
    title: Title
    is_redirect: bool | None
    is_deleted: bool
    created_at: int | None
    first_edit_at: int | None
    is_suppressed: bool

    @property
    def page_id(self) -> int | None:
        return None if self.artificial_id else self.key


class PageState(NamedTuple):
    page: Page
    step: Step
    end: int | None


class PageHistory(NamedTuple):
    states: list[PageState]
    unlinked: list[Unlinked]


def reconstruct_pages(pages: list[LivePage], revisions: list[Revision], events: list[PageEvent]) -> PageHistory:
    """Also sets each revision's `saved_as`, `saved_on` and, for those in `archive`, `deleted_at`."""
    events, repeats = in_order_once(events)
    by_id, kinds = {each.id: each for each in revisions}, {event.kind for event in events}
    completed = before_their_deletions(events) if "merge" in kinds else events
    if kinds - {"create-page"}:
        mark_latecomers(revisions)
    if "move" in kinds or "import" in kinds:
        completed = complete_moves(completed, by_id)
        mark_imported(by_id, completed)
    has_imports = date_by_arrival(revisions, events)
    if has_imports:
        completed = [each for each in completed if not _is_of_another_wiki(each, by_id)]
    wiki = Wiki(pages, by_id)
    unlinked = walk(wiki, completed)
    if not any(event.log_id for event in events):
        follow_parents(wiki, events)
    logged_titles = {title for event in events for title in event.subjects()}
    for page in list(wiki.holders.values()):
        known_from = "original-live-state" if page.today else "original-deleted-state" if page.undone else "delete"
        wiki.begin(page, known_from if page.title in logged_titles else "unclosed")
        if page.steps[-1].is_cut_short:
            page.steps[-1].time = None

    first_edits: dict[int, Revision] = {}
    for revision in sorted(revisions, key=attrgetter("saved_at", "id")) if has_imports else wiki.by_time:
        first_edits.setdefault(revision.page_key, revision)
        if revision.archived_as:
            wiki.lineage(revision.page_key, revision.archived_as)
    namesakes: dict[object, int] = {}
    has_deletions = "delete" in kinds or not all(page.today for page in wiki.lineages)
    hidden = hide_suppressed(wiki.lineages, revisions) if has_deletions else set()
    states = [
        state
        for page in wiki.lineages
        for state in _states(page, first_edits.get(page.key or 0), page in hidden, namesakes)
    ]
    return PageHistory(states, repeats + unlinked)


def _is_of_another_wiki(event: PageEvent, revisions: dict[int, Revision]) -> bool:
    """An imported revision's summary tells of a move that happened where it came from."""
    told_by = revisions.get(event.revision_id or 0) if event.inferred_from else None
    return bool(told_by and told_by.backdated_to)


def _states(
    lineage: Lineage, first_edit: Revision | None, is_suppressed: bool, namesakes: dict[object, int]
) -> list[PageState]:
    steps, end = lineage.steps[::-1], lineage.end
    if not steps and first_edit:
        # Another page had its title all along, so no more is claimed than that it existed.
        steps, end = (
            [Step("create", first_edit.time, lineage.title, None, first_edit.author, "title-conflict")],
            first_edit.time,
        )
    if not steps:
        return []
    if steps[0].kind != "create":
        steps.insert(0, Step("create", steps[0].time, steps[0].title, steps[0].log_id, inferred_from="delete-conflict"))
    artificial_id = None if (lineage.key or 0) > 0 else _artificial_id(lineage.key, steps[-1], namesakes)
    if artificial_id and lineage.key is None:
        lineage.key = -1 - int(artificial_id[:15], 16)
    page = Page(
        key=lineage.key,
        artificial_id=artificial_id,
        title=lineage.today.title if lineage.today else steps[-1].title,
        is_redirect=lineage.today.is_redirect if lineage.today else None,
        is_deleted=not lineage.today,
        created_at=None if steps[0].is_cut_short else steps[0].time,
        first_edit_at=first_edit.saved_at if first_edit and not first_edit.is_orphan else None,
        is_suppressed=is_suppressed,
    )
    ends = [*(step.time for step in steps[1:]), end]
    return [PageState(page, step, until) for step, until in zip(steps, ends, strict=True)]


def _artificial_id(key: int | None, last: Step, namesakes: dict[object, int]) -> str:
    """Made from the page's own last step, so that it is the same in every run."""
    facts = (key, *shown(last.title), last.time, last.log_id)
    namesakes[facts] = namesakes.get(facts, 0) + 1
    return sha1(repr((*facts, namesakes[facts])).encode(), usedforsecurity=False).hexdigest()[:32]

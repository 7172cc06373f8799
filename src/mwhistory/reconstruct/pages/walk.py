"""The backward walk: start from today's pages, and undo the log one event at a time.

Say page 7 is "Heron" today, and page 9 is the redirect "Egret". The log has one entry, a move from
"Egret" to "Heron". Undoing it needs "Egret" free, so page 9 began with the move; and page 7 was
"Egret" before. Every revision that the walk passes gets the title that its page has at that moment.
"""

from dataclasses import replace
from math import inf

from mwhistory.mediawiki.logs.page_entries import FILE_NAMESPACE
from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS, CannotLink, Unlinked
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.ids import moved_page, was_given_again
from mwhistory.reconstruct.pages.imports import has_only_latecomers, undo_import
from mwhistory.reconstruct.pages.lineage import Lineage, Revision, Step
from mwhistory.reconstruct.pages.merges import undo_merge
from mwhistory.reconstruct.pages.restores import restored_revisions
from mwhistory.reconstruct.pages.wiki import Wiki


def walk(wiki: Wiki, events: list[PageEvent]) -> list[Unlinked]:
    """Undo the events, given oldest first, and then the revisions that are left."""
    latest: dict[Title, PageEvent] = {}
    for event in events:
        event.previous = latest.get(event.title)
        latest[event.title] = latest[event.target or event.title] = event
        if (past := _past(wiki, event)) is not None:
            past.append(event.time)
    unlinked = []
    for event in reversed(events):
        if (past := _past(wiki, event)) is not None:
            past.pop()
        if event.is_undone:
            continue
        own = _own_revision(wiki, event)
        if own:
            wiki.undo_revisions((own.time, own.id + 1))
            if not event.inferred_from:
                wiki.pin(own, event.target or event.title)
        wiki.undo_revisions(own.order() if own and own.time <= event.time else (event.time, inf), keeping=own)
        try:
            UNDO[event.kind](wiki, event)
        except CannotLink as conflict:
            if event.log_id and not event.inferred_from:
                unlinked.append(Unlinked(event.log_id, conflict.args[0]))
    wiki.undo_revisions((-inf, -inf))
    return unlinked


def _undo_move(wiki: Wiki, move: PageEvent) -> None:
    assert move.target
    own = _own_revision(wiki, move)
    page = own.page if own and own.page and wiki.is_live(own.page) else moved_page(wiki, move)
    if page and _has_unlisted_prefix(move.target, page):
        move.target = page.title
    if move.inferred_from:
        if not page or not _is_this_pages_move(wiki, page, move):
            raise CannotLink("no-page")
        if page.title != move.target:
            _undo_lost_move(wiki, page, move.target, move)
        if holder := wiki.holders.get(move.title):
            wiki.undo_own_revisions(holder, move.time)
            if holder.is_older():
                wiki.displace(holder, move.time)
    elif not page:
        page = _page_at(wiki, move.target, move)
        lost_its_revision = move.names_revision and not own
        if lost_its_revision and _names_another_page(move, page):
            raise CannotLink("other-page-id")
    elif page.title != move.target:
        _undo_lost_move(wiki, page, move.target, move)
    if holder := wiki.holders.get(move.title):
        _make_way(wiki, holder, move, "move-conflict")
    wiki.leave(page, _step(move, move.target))
    wiki.enter(page, move.title, move.time)
    page.left_by = own


def _is_this_pages_move(wiki: Wiki, page: Lineage, move: PageEvent) -> bool:
    """A summary may be on a revision that a merge or a restore brought from another page, which the parents show."""
    if page.title == move.target:
        return True
    later = [each for each in page.undone if each.id != move.revision_id]
    revision = later[0] if later else page.left_by
    while revision and revision.id != move.revision_id and revision.is_undone:
        revision = wiki.revisions.get(revision.parent_id or 0)
    return bool(revision and revision.id == move.revision_id)


def _undo_lost_move(wiki: Wiki, page: Lineage, title: Title, event: PageEvent) -> None:
    """The event left the page under another title than it has, so a later move is missing. Most leave a revision."""
    later = [each for each in page.undone if each.id != event.revision_id and each.time >= event.time]
    later = [each for each in later if not each.is_root]
    lost = next((each for each in later if each.is_null), later[-1] if later else None)
    before = page.undone[page.undone.index(lost) + 1 :] if lost else page.undone
    holder = wiki.holders.get(title)
    if holder and holder.is_older() and not has_only_latecomers(holder):
        wiki.displace(holder, event.time)
    elif holder:
        _make_way(wiki, holder, event, "move-conflict")
    if not page.has_known_title():
        return wiki.name(page, title, event.time)
    time = max(min(lost.time if lost else event.time, wiki.taken_at(title) or inf), event.time)
    wiki.leave(page, Step("move", int(time), page.title, inferred_from="unlogged-move"))
    wiki.enter(page, title, int(time))
    page.undone = before
    for revision in before:
        revision.saved_as = title


def _undo_delete(wiki: Wiki, deletion: PageEvent) -> None:
    archive, holder = wiki.archives[deletion.title], wiki.holders.get(deletion.title)
    returned = None
    if holder and not deletion.over_redirect:
        wiki.undo_own_revisions(holder, deletion.time)
        was_imported_since = has_only_latecomers(holder) and archive.last_deleted()
        may_be_the_deleted_page = deletion.page_id in (None, holder.key)
        was_restored_unlogged = holder.is_older() and may_be_the_deleted_page and not was_imported_since
        if was_restored_unlogged:
            nothing_lies_deleted = not archive.last_deleted() and not archive.restored_later
            if deletion.title.namespace == FILE_NAMESPACE and nothing_lies_deleted:
                raise CannotLink("files-only")  # Its comment, which would say so, may be hidden.
            returned = holder
            wiki.put_in_archive(list(holder.revisions.values()), deletion.title)
        else:
            _make_way(wiki, holder, deletion, "delete-conflict")
    rows = archive.rows_of(deletion)
    restored = archive.restored_of(rows, wiki.revisions)
    title_stayed_taken = deletion.over_redirect and holder
    if deletion.inferred_from and (not rows + restored or title_stayed_taken):
        raise CannotLink("no-page")
    rows_have_no_id = rows and rows[0].page_key < 0
    key = rows[0].page_key if rows else None
    if deletion.page_id and not (rows_have_no_id or was_given_again(wiki, deletion, rows)):
        key = deletion.page_id
    # A restore gives the page the id that its newest revision had. Of two restores, the earlier got it.
    restored_pages = [each.restored_as for each in restored if each.restored_as and not wiki.is_live(each.restored_as)]
    restored_as = min(restored_pages, key=lambda page: page.earliest_sign() or 0, default=None)
    page = (key is None and (returned or restored_as)) or wiki.lineage(key, deletion.title)
    if returned and returned is not page:
        wiki.begin(returned, "delete-conflict", deletion.log_id, no_earlier=deletion.time)
    wiki.resume(page, deletion.title, deletion.time, was_deleted=True)
    page.add(_step(deletion, deletion.title))
    wiki.take_from_archive(rows + restored, page)
    for row in rows:
        row.deleted_at = deletion.time
    if archive.restores:
        page.note_if_one_chain()


def _undo_restore(wiki: Wiki, restore: PageEvent) -> None:
    if (named := _under_another_title(wiki, restore)) and named.is_older():
        _undo_lost_move(wiki, named, restore.title, restore)
    page = _page_at(wiki, restore.title, restore)
    wiki.identify(page, restore.page_id)
    if _undo_round_trip(wiki, page, restore):
        return
    added = restored_revisions(page, wiki.archives[restore.title], restore, wiki.revisions)
    if added is not None:
        page.add(_restore_step(restore, page))
        wiki.put_in_archive(added, restore.title)
        return
    if wiki.archives[restore.title].deletions[-1] < restore.time:
        wiki.undo_own_revisions(page, restore.time)
    if restored := list(page.revisions.values()):
        max(restored, key=Revision.order).restored_as = page
    step = _restore_step(restore, page)
    wiki.put_in_archive(restored, restore.title)
    wiki.leave(page, step)


def _undo_round_trip(wiki: Wiki, page: Lineage, restore: PageEvent) -> bool:
    """Where a restore brought back just what the deletion before it took, both are undone, and no revision is moved."""
    deletion, archive = restore.previous, wiki.archives[restore.title]
    if not (page.is_one_chain and page.revisions and deletion and deletion.kind == "delete" and deletion.log_id):
        return False
    newest = next(reversed(page.revisions.values()))
    is_of_this_page = deletion.page_id in (None, page.key) and not deletion.inferred_from
    took_nothing_else = not archive.restored_later and not archive.last_deleted()
    if not (is_of_this_page and took_nothing_else and newest.time < deletion.time < restore.time):
        return False
    wiki.leave(page, replace(_step(restore, restore.title), revision_id=newest.id))
    wiki.resume(page, deletion.title, deletion.time, was_deleted=True)
    page.add(_step(deletion, deletion.title))
    deletion.is_undone = True
    return True


def _undo_vacating(wiki: Wiki, event: PageEvent) -> None:
    """A page of another part of the component was moved away from this title."""
    if holder := wiki.holders.get(event.title):
        _make_way(wiki, holder, replace(event, kind="move"), "move-conflict")


def _restore_step(restore: PageEvent, page: Lineage) -> Step:
    step = _step(restore, restore.title)
    if page.revisions:
        step.revision_id = max(page.revisions.values(), key=lambda each: (each.saved_at, each.id)).id
    return step


def _undo_creation(wiki: Wiki, creation: PageEvent) -> None:
    if (named := _under_another_title(wiki, creation)) and _began_with(named, creation):
        _undo_lost_move(wiki, named, creation.title, creation)
    page = wiki.holders.get(creation.title)
    if not page or page.began_after(creation.time):
        raise CannotLink("no-page")
    if _names_another_page(creation, page):
        raise CannotLink("other-page-id")
    wiki.identify(page, creation.page_id)
    if not page.first_revision():
        wiki.undo_own_revisions(page, creation.time - SAME_REQUEST_SECONDS)
    undone = page.undone
    page.add(_step(creation, creation.title))
    page.undone = undone
    wiki.begin(page, "original-live-state" if page.today else "original-deleted-state", no_earlier=creation.time)
    page.steps[-1].is_cut_short = False


UNDO = {
    "move": _undo_move,
    "delete": _undo_delete,
    "restore": _undo_restore,
    "merge": undo_merge,
    "import": undo_import,
    "create-page": _undo_creation,
    "vacate": _undo_vacating,
}


def _has_unlisted_prefix(target: Title, page: Lineage) -> bool:
    """The log has a namespace's name that the source does not list, such as an alias."""
    return target.namespace == 0 and target.text.partition(":")[2] == page.title.text


def _names_another_page(event: PageEvent, page: Lineage) -> bool:
    return (page.key or 0) > 0 and event.page_id not in (None, page.key)


def _under_another_title(wiki: Wiki, event: PageEvent) -> Lineage | None:
    """The page that an entry names by id, if a later step is unlogged."""
    page = wiki.known(event.page_id)
    return page if page and wiki.is_live(page) and page.title != event.title else None


def _began_with(page: Lineage, creation: PageEvent) -> bool:
    """An id counts only where the time agrees: it may have been given again."""
    revisions = [*page.undone, *page.revisions.values()]
    return any(each.is_root and abs(each.time - creation.time) <= SAME_REQUEST_SECONDS for each in revisions)


def _page_at(wiki: Wiki, title: Title, event: PageEvent) -> Lineage:
    """The page that an event left under a title. If its deletion is missing from the log, `archive` still has it."""
    page = wiki.holders.get(title)
    if not page or page.has_begun():
        if rows := wiki.archives[title].last_deleted():
            wiki.revive(rows[-1], event.time)
        page = wiki.holders.get(title)
    if not page or page.has_begun():
        raise CannotLink("no-page")
    return page


def _make_way(wiki: Wiki, holder: Lineage, event: PageEvent, inferred_from: str) -> None:
    """Another page had this title until the event, so its holder began afterwards."""
    if not holder.first_revision():
        wiki.undo_own_revisions(holder, event.time - (SAME_REQUEST_SECONDS if event.kind == "move" else 0))
    wiki.settle([each for each in holder.revisions.values() if each.came_late and not each.imported_at], holder)
    wiki.begin(holder, inferred_from, event.log_id, no_earlier=event.time)


def _own_revision(wiki: Wiki, event: PageEvent) -> Revision | None:
    revision = wiki.revisions.get(event.revision_id or 0)
    return revision if revision and abs(revision.time - event.time) <= SAME_REQUEST_SECONDS else None


def _past(wiki: Wiki, event: PageEvent) -> list[int] | None:
    """The list of times on the title's archive that this event belongs in, if any."""
    if event.kind == "restore":
        return wiki.archives[event.title].restores
    is_guess = event.over_redirect and not event.log_id
    return wiki.archives[event.title].deletions if event.kind == "delete" and not is_guess else None


def _step(event: PageEvent, title: Title) -> Step:
    return Step(event.kind, event.time, title, event.log_id, event.performer, event.inferred_from)

"""Undoes a merge of histories."""

from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS, CannotLink
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Lineage, Step
from mwhistory.reconstruct.pages.wiki import Wiki


def before_their_deletions(events: list[PageEvent]) -> list[PageEvent]:
    """An emptied source that cannot be a redirect is deleted, and MediaWiki logs that ahead of the merge."""
    ordered: list[PageEvent] = []
    for event in events:
        at = len(ordered)
        while event.kind == "merge" and at and event.time - ordered[at - 1].time <= SAME_REQUEST_SECONDS:
            at -= 1
            if event.title in ordered[at].subjects():
                break
        follows_deletion = at < len(ordered) and (ordered[at].kind, ordered[at].title) == ("delete", event.title)
        if follows_deletion:
            event.time = ordered[at].time
        ordered.insert(at if follows_deletion else len(ordered), event)
    return ordered


def undo_merge(wiki: Wiki, merge: PageEvent) -> None:
    assert merge.target
    destination = wiki.holders.get(merge.target)
    merged = [each for each in destination.revisions.values() if merge.merged.holds(each)] if destination else []
    source = wiki.holders.get(merge.title) or (_dropped_source(wiki, merge) if merged else None)
    if not source or source.began_after(merge.time):
        raise CannotLink("no-page")
    wiki.undo_own_revisions(source, merge.time)
    source.add(Step("merge", merge.time, merge.title, merge.log_id, merge.performer))
    source.take(merged)


def _dropped_source(wiki: Wiki, merge: PageEvent) -> Lineage | None:
    """Old versions dropped such a source with no entry, and with nothing to put in `archive`."""
    if wiki.archives[merge.title].last_deleted() or wiki.known(merge.page_id):
        return None
    source = wiki.lineage(merge.page_id, merge.title)
    wiki.resume(source, merge.title, merge.time, was_deleted=True)
    source.add(Step("delete", merge.time, merge.title, inferred_from="unlogged-delete"))
    return source

"""Evidence that moves leave behind: a null revision on the moved page, and a redirect that had to make way."""

from bisect import bisect_left
from collections import defaultdict

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Revision

FROM_SUMMARY = "move-revision"
OVER_REDIRECT = "move-over-redirect"


def complete_moves(events: list[PageEvent], revisions: dict[int, Revision]) -> list[PageEvent]:
    """Tie each move to its revision, keep the moves that only a summary tells of, and add unlogged deletions."""
    logged = [event for event in events if event.inferred_from != FROM_SUMMARY]
    by_route: defaultdict[tuple[Title, Title | None], list[PageEvent]] = defaultdict(list)
    for event in logged:
        if event.target:
            by_route[event.title, event.target].append(event)
    unlogged = []
    summaries = [event for event in events if event.inferred_from == FROM_SUMMARY]
    for told in sorted(summaries, key=lambda event: event.revision_id or 0):
        twins = [
            each for each in by_route[told.title, told.target] if abs(each.time - told.time) <= SAME_REQUEST_SECONDS
        ]
        if not twins and (revision := revisions.get(told.revision_id or 0)) and revision.is_null:
            unlogged.append(told)
        elif twin := next((each for each in twins if each.kind == "move" and not each.revision_id), None):
            twin.revision_id = told.revision_id
    _find_revisions([event for event in logged if event.kind in ("move", "import")], unlogged, revisions)
    return _with_replaced_redirects(_merged(logged, unlogged))


def _find_revisions(moves: list[PageEvent], unlogged: list[PageEvent], revisions: dict[int, Revision]) -> None:
    """Where the log names no revision, it is a null revision of the same second, on that page or by that performer."""
    for move in moves:
        # An imported log names the old wiki's revisions.
        named = revisions.get(move.revision_id or 0)
        if not named or abs(named.time - move.time) > SAME_REQUEST_SECONDS:
            move.revision_id = None
    # The last round is for moves whose revision has a hidden author.
    for of_revision, of_move in (("page_key", "page_id"), ("author", "performer"), ("time", "time")):
        taken = {move.revision_id for move in moves + unlogged}
        nulls, waiting = defaultdict(list), defaultdict(list)
        for revision in revisions.values():
            if revision.is_null and revision.id not in taken:
                nulls[revision.time, getattr(revision, of_revision)].append(revision.id)
        for move in moves:
            if move.revision_id is None:
                waiting[move.time, getattr(move, of_move)].append(move)
        if not waiting:
            return
        for key, same_second in waiting.items():
            if len(nulls[key]) == len(same_second):
                for move, revision_id in zip(same_second, sorted(nulls[key]), strict=True):
                    move.revision_id = revision_id


def _merged(logged: list[PageEvent], unlogged: list[PageEvent]) -> list[PageEvent]:
    """Within a second, an unlogged move goes before the first event that saved a later revision."""
    events = list(logged)
    for move in sorted(unlogged, key=lambda move: (move.time, move.revision_id)):
        at = bisect_left(events, move.time, key=lambda event: event.time)
        while (
            at < len(events)
            and events[at].time == move.time
            and (events[at].revision_id or 0) < (move.revision_id or 0)
        ):
            at += 1
        events.insert(at, move)
    return events


def _with_replaced_redirects(events: list[PageEvent]) -> list[PageEvent]:
    """Old versions did not log the deletion of the redirect that a page was moved over."""
    completed = []
    latest: dict[Title, PageEvent] = {}
    for event in events:
        if event.kind == "move" and event.target and (event.over_redirect or event.inferred_from):
            before = latest.get(event.target)
            deleted_at = before.time if before and before.kind == "delete" else None
            is_logged = deleted_at is not None and (
                event.inferred_from or event.time - deleted_at <= SAME_REQUEST_SECONDS
            )
            if not is_logged:
                completed.append(
                    PageEvent(
                        "delete", event.time, event.target, log_id=event.log_id, performer=event.performer,
                        over_redirect=True, inferred_from=OVER_REDIRECT,
                    )
                )  # fmt: skip
        completed.append(event)
        latest[event.title] = latest[event.target or event.title] = event
    return completed

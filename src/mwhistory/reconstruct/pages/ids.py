"""Evidence from `log_page`, which is not always the id of the page that an entry is about."""

from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Lineage, Revision
from mwhistory.reconstruct.pages.wiki import Wiki


def moved_page(wiki: Wiki, move: PageEvent) -> Lineage | None:
    """The page that a move's id names. Old versions logged that of the redirect, which begins with the move."""
    page = wiki.known(move.page_id)
    if not page or not wiki.is_live(page) or page.first_revision() or not page.revisions:
        return None
    is_redirect_left = any(
        each.is_root and each.time >= move.time - SAME_REQUEST_SECONDS for each in page.revisions.values()
    )
    return None if is_redirect_left else page


def was_given_again(wiki: Wiki, deletion: PageEvent, rows: list[Revision]) -> bool:
    """After a restart, MySQL before 8.0 gives the highest id anew if its page was deleted."""
    later = wiki.known(deletion.page_id)
    if not later or rows:
        return False
    was_logged_as_created = [step.kind for step in later.steps[-2:]] == ["create-page", "create"]
    return was_logged_as_created or (later.has_begun() and later.title != deletion.title)

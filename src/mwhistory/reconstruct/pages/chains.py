"""Evidence from parent ids where there is no log. Each chain of revisions was one page, whose summaries tell its moves.

A merge or a restore puts such a chain on another page, and nothing but the chain is left to show it.
"""

from collections import defaultdict
from operator import itemgetter

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.lineage import Revision
from mwhistory.reconstruct.pages.runs import UNKNOWN
from mwhistory.reconstruct.pages.wiki import Wiki


def follow_parents(wiki: Wiki, summaries: list[PageEvent]) -> None:
    """A revision has the title that its first child found, or in a chain that ended, the one that its parent had."""
    told = {each.revision_id: each for each in summaries if each.kind == "move"}
    newest = {each.page_key: each for each in wiki.by_time}
    revisions = [each for each in wiki.by_time if not each.backdated_to]
    titles: dict[int | None, Title | None] = {each.id: each.saved_as for each in newest.values()}
    for revision in reversed(revisions):
        move = told.get(revision.id)
        if move and revision.is_null:
            titles[revision.id], titles[revision.parent_id] = move.target, move.title
        elif move and revision.is_root:  # The redirect that the move left has the same summary.
            titles[revision.id] = move.title
        elif revision.id in titles and revision.parent_id:
            titles[revision.parent_id] = titles[revision.id]
    for revision in revisions:
        if revision.id not in titles and revision.parent_id in titles:
            titles[revision.id] = titles[revision.parent_id]
        revision.saved_as = titles.get(revision.id, revision.saved_as)
    _forget_titles_of_strangers([each for each in revisions if each.id not in titles], revisions)


def _forget_titles_of_strangers(untold: list[Revision], revisions: list[Revision]) -> None:
    """A chain that grew while its page's own did was another page then, under a title of which nothing tells."""
    roots: dict[int | None, int] = {}
    spans: defaultdict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    if untold:
        for revision in revisions:
            root = roots[revision.id] = roots.get(revision.parent_id, revision.id)
            begun, _ = spans[revision.page_key].get(root, (revision.time, 0))
            spans[revision.page_key][root] = begun, revision.time
    own = {page: max(chains.values(), key=itemgetter(1)) for page, chains in spans.items()}
    for revision in untold:
        _, ended = spans[revision.page_key][roots[revision.id]]
        if own[revision.page_key][0] < ended < own[revision.page_key][1]:
            revision.saved_as = UNKNOWN

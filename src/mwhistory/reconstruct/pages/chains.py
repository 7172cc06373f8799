"""Evidence from parent ids where there is no log. Each chain of revisions was one page, whose summaries tell its moves.

A merge or a restore puts such a chain on another page, and nothing but the chain is left to show it.
"""

from mwhistory.namespaces import Title
from mwhistory.reconstruct.pages.evidence import PageEvent
from mwhistory.reconstruct.pages.wiki import Wiki


def follow_parents(wiki: Wiki, events: list[PageEvent]) -> None:
    """A revision has the title that the next move of its chain left, or in a chain that ended, the last one reached."""
    moves = {each.revision_id: each for each in events if each.kind == "move" and each.target}
    if not moves:
        return
    newest = {each.page_key: each for each in wiki.by_time}
    # Those that lead on to their page's newest revision without another move have what the walk gave them.
    settled = {each.id for each in newest.values()}
    titles: dict[int, Title] = {}
    for revision in reversed(wiki.by_time):
        if move := moves.get(revision.id):
            revision.saved_as = move.target
            titles.setdefault(revision.parent_id or 0, move.title)
        elif revision.id in titles:
            revision.saved_as = titles[revision.id]
            titles.setdefault(revision.parent_id or 0, titles[revision.id])
        elif revision.id in settled:
            settled.add(revision.parent_id or 0)
    reached: dict[int, Title | None] = {}
    for revision in wiki.by_time:
        if revision.id in moves or revision.id in titles:
            reached[revision.id] = revision.saved_as
        elif revision.id not in settled and revision.parent_id in reached:
            reached[revision.id] = revision.saved_as = reached[revision.parent_id or 0]

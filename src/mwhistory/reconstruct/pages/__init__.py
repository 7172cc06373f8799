"""Rebuilds the history of the pages in one component of titles.

component       Titles that moves, merges or page ids connect. Nothing outside it bears on it.
part            A share of a large component, cut off where a move left a title vacant.
walk            Going back from today, undoing one log entry or revision at a time.
lineage         One page through all its titles, deletions and restores. A step begins each of its states.
holder          The page that has a title at the walk's moment.
undone          Of a revision: the walk has passed the moment when it was saved.
root            A revision without a parent, with which a page began.
archive         The revisions that lie deleted under one title at the walk's moment.
batch           Rows that lie together in MediaWiki's `archive` table, and so went with one deletion.
restored later  Deleted revisions that a later restore took out of that table, so that their batch is lost.
latecomer       A revision that got its id long after its time, as an imported one does.
"""

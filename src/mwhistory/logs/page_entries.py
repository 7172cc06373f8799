"""Moves, deletions, restores, creations and merges."""

import re

from mwhistory.logs.events import Entry, Event, Params, Unusable
from mwhistory.namespaces import Prefixes
from mwhistory.times import from_digits

KINDS = {
    ("move", "move"): "move",
    ("move", "move_redir"): "move",
    ("delete", "delete"): "delete",
    ("delete", "delete_redir"): "delete",
    ("delete", "delete_redir2"): "delete",
    ("suppress", "delete"): "delete",
    ("delete", "restore"): "restore",
    ("create", "create"): "create-page",
    ("merge", "merge"): "merge",
    ("summary", "move"): "move",
}
LINK = re.compile(r"\[\[([^\[\]|]+)(?:\|[^\[\]]*)?\]\]")


def read_page_entry(event: Event, entry: Entry, params: Params, prefixes: Prefixes) -> None:
    event.kind = KINDS.get((entry.log_type, entry.log_action or ""))
    event.entity_id = entry.page_id or None
    event.revision_id = params.id("associated_rev_id")
    if event.kind is None:
        raise Unusable("unparsable", "unknown action")
    if entry.log_type == "summary":
        return _read_move_summary(event, entry, prefixes)
    if entry.namespace is None or not entry.title:
        raise Unusable("unparsable", "no title")
    if entry.namespace == 0 and ":" in entry.title:  # A prefix that was not known yet, to the wiki or to the loader.
        event.namespace, event.title = prefixes.split(entry.title)
    if event.kind == "restore":
        counts = params.get(":assoc:count")
        if isinstance(counts, dict) and counts.get("revisions") == 0:
            raise Unusable("files-only", "no revision was restored")
    if event.kind in ("move", "merge"):
        target = prefixes.split(params.string("4::target" if event.kind == "move" else "4::dest", 0))
        if not target.text or target == (event.namespace, event.title):
            raise Unusable("unparsable", "no target other than the title")
        event.new_namespace, event.new_title = target
    if event.kind == "merge":
        event.until = from_digits(params.string("5::mergepoint", 1))


def _read_move_summary(event: Event, entry: Entry, prefixes: Prefixes) -> None:
    """A move's own revision links the old title and then the new. A merge's links start with a colon."""
    links = LINK.findall(entry.comment or "")[:2]
    if len(links) < 2 or any(link.startswith(":") for link in links):
        raise Unusable("unparsable", "not the summary of a move")
    old, new = map(prefixes.split, links)
    (event.namespace, event.title), (event.new_namespace, event.new_title) = old, new
    if old == new:
        raise Unusable("unparsable", "not the summary of a move")

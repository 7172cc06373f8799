"""Moves, deletions, restores, creations and merges."""

import re

from mwhistory.mediawiki.logs.events import LONG_RANGE, Entry, Event, Params, Unusable
from mwhistory.mediawiki.namespaces import Prefixes, Title, underscored
from mwhistory.mediawiki.times import from_digits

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
    ("import", "upload"): "import",
    ("import", "interwiki"): "import",
    ("summary", "move"): "move",
    ("hidden-entry", "delete"): "delete",
}
FILE_NAMESPACE = 6
OLD_FILE_VERSION = re.compile(r"\d{14}!(.+)")
LINK = r"\[\[(?P<{}>[^\[\]|]+)(?:\|[^\[\]]*)?\]\]"
FIRST_TWO_LINKS = re.compile(LINK.format("old") + "(?P<between>.*?)" + LINK.format("new"), re.S)
COLONS = ":\N{FULLWIDTH COLON}"


def read_page_entry(event: Event, entry: Entry, params: Params, prefixes: Prefixes) -> None:
    event.kind = KINDS.get((entry.log_type, entry.log_action or ""))
    event.entity_id = entry.page_id or None
    event.revision_id = params.id("associated_rev_id")
    if event.kind is None:
        raise Unusable("unparsable", "unknown action")
    if entry.log_type == "summary":
        old, new = titles_in_summary(entry.comment, prefixes)
        (event.namespace, event.title), (event.new_namespace, event.new_title) = old, new
        return
    event.namespace, event.title = title_of(entry, prefixes)
    if event.kind == "delete" and _is_of_old_file_version(event, entry):
        raise Unusable("files-only", "an old version of the file was deleted, and its page stayed")
    if event.kind == "import":
        event.total = params.id("4:number:count") or _count_in(entry.comment, params)
    if event.kind == "restore":
        counts = params.get(":assoc:count")
        if isinstance(counts, dict) and counts.get("revisions") == 0:
            raise Unusable("files-only", "no revision was restored")
        if isinstance(counts, dict) and type(total := counts.get("revisions")) is int and total in LONG_RANGE:
            event.total = total
    if event.kind in ("move", "merge"):
        target = prefixes.split(params.string("4::target" if event.kind == "move" else "4::dest", 0))
        if not target.text or target == (event.namespace, event.title):
            raise Unusable("unparsable", "no target other than the title")
        event.new_namespace, event.new_title = target
    if event.kind == "merge":
        event.until = from_digits(params.string("5::mergepoint", 1))
        event.since = from_digits(start) if (start := params.string("7::mergestart")) else None
        event.first_id, event.last_id = params.id("8::mergestartid"), params.id("6::mergerevid")


def title_of(entry: Entry, prefixes: Prefixes) -> Title:
    if entry.namespace is None or not entry.title:
        raise Unusable("unparsable", "no title")
    if entry.namespace == 0 and ":" in entry.title:  # A prefix that was not known yet, to the wiki or to the loader.
        return prefixes.split(entry.title)
    return Title(entry.namespace, entry.title)


def _is_of_old_file_version(event: Event, entry: Entry) -> bool:
    """In every language the comment has the version's name, which a long comment may have cut short."""
    if event.namespace != FILE_NAMESPACE or not (found := OLD_FILE_VERSION.search(entry.comment or "")):
        return False
    named, title = underscored(found[1]), event.title or ""
    return named.startswith(title) or title.startswith(named.rstrip(".…\ufffd"))


def _count_in(comment: str | None, params: Params) -> int | None:
    """Before 1.25 an import had no parameters, and its comment began with the number of revisions."""
    found = None if params.keyed else re.match(r"[^\d\[:]{0,40}(\d{1,3}(?:[,.\s]?\d{3}){0,2})", comment or "")
    return int(re.sub(r"\D", "", found[1])) if found else None


def titles_in_summary(summary: str | None, prefixes: Prefixes) -> tuple[Title, Title]:
    """A move's own revision links the old title and then the new.

    A merge's links start with a colon, and a link after a colon belongs to a reason, such as a protection's.
    """
    found = FIRST_TWO_LINKS.search(summary or "")
    if found and not (found["old"][0] == ":" or found["new"][0] == ":" or {*found["between"]} & {*COLONS}):
        old, new = prefixes.split(found["old"]), prefixes.split(found["new"])
        if old != new:
            return old, new
    raise Unusable("unparsable", "not the summary of a move")

"""Protections: as a list of details, as a description in the parameters, or as one at the end of the comment."""

import re
from typing import Any

from mwhistory.mediawiki.logs.dates import written_time
from mwhistory.mediawiki.logs.events import Entry, Event, Params, Restriction, Unusable
from mwhistory.mediawiki.logs.page_entries import title_of
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.mediawiki.times import from_digits

KINDS = {"protect": "protect", "modify": "protect", "unprotect": "unprotect", "move_prot": "move-protection"}
# [edit=sysop], or [edit=autoconfirmed:move=sysop]. Only this is the same in all languages.
LEVELS = re.compile(r"\[([a-z][\w-]*=[^\[\]=:]*(?::[a-z][\w-]*=[^\[\]=:]*)*)\]")
CORE_ACTION = re.compile(r"(?:^|:)(?:edit|move|create|upload)=")
ONLY_AN_EXPIRY = re.compile(r"\W*\(.*\)\W*")
# Old versions cut a comment at 255 bytes, and the cut may have taken part of a character.
CUT_COMMENT_BYTES = 252


def read_protection(event: Event, entry: Entry, params: Params, prefixes: Prefixes) -> None:
    event.kind = KINDS.get(entry.log_action or "")
    event.entity_id = entry.page_id or None
    if event.kind is None:
        raise Unusable("unparsable", "unknown action")
    event.namespace, event.title = title_of(entry, prefixes)
    if event.kind == "move-protection":
        former = prefixes.split(params.string("4::oldtitle", 0))
        if not former.text:
            raise Unusable("unparsable", "no former title")
        event.new_namespace, event.new_title = former
    elif event.kind == "unprotect":
        event.restrictions = []
    elif stated := _of_details(params.get("details")) or _of_description(entry, params) or _of_comment(entry):
        event.restrictions = list({each.action: each for each in stated if each.level}.values())
    else:
        # Up to 1.5 there was one level, and no entry said whether it was for editing too.
        is_that_old = not _is_cut(entry.comment)
        event.kind = "protect-unstated"
        event.restrictions = [
            Restriction(action, "sysop") if is_that_old else Restriction(action, None, None, None, True)
            for action in ("edit", "move")
        ]


def _of_details(details: Any) -> list[Restriction]:
    found = []
    for each in details.values() if isinstance(details, dict) else ():
        if not isinstance(each, dict) or not all(isinstance(each.get(name), str) for name in ("type", "level")):
            raise Unusable("unparsable", "a detail without a type or a level")
        expiry = str(each.get("expiry"))
        until = from_digits(expiry) if expiry.isdecimal() else None
        is_unknown = until is None and not expiry.startswith(("infinit", "indefinite", "never"))
        is_cascading = each["type"] == "edit" and bool(each.get("cascade"))
        found.append(Restriction(each["type"], each["level"], is_cascading, until, is_unknown))
    return found


def _of_description(entry: Entry, params: Params) -> list[Restriction]:
    _, *parts = LEVELS.split(params.string("4::description", 0))
    is_cascading = params.get("5:bool:cascade", 1) in (True, "cascade")
    return [
        each
        for levels, rest in zip(parts[::2], parts[1::2], strict=True)
        for each in _restrictions(levels, rest, is_cascading, entry, is_cut=False)
    ]


def _of_comment(entry: Entry) -> list[Restriction]:
    """The reason comes first, and may have brackets of its own."""
    _, *parts = LEVELS.split(entry.comment or "")
    groups = list(zip(parts[::2], parts[1::2], strict=True))
    if not any(CORE_ACTION.search(levels) for levels, _ in groups):
        return []
    first = len(groups) - 1
    while first and ONLY_AN_EXPIRY.fullmatch(groups[first - 1][1]):
        first -= 1
    is_cascading, is_cut = "[" in groups[-1][1], _is_cut(entry.comment)
    return [
        each for levels, rest in groups[first:] for each in _restrictions(levels, rest, is_cascading, entry, is_cut)
    ]


def _restrictions(levels: str, rest: str, is_cascading: bool, entry: Entry, is_cut: bool) -> list[Restriction]:
    """What follows the levels has a date, unless they are endless."""
    has_a_date = any(map(str.isdecimal, rest))
    until = written_time(rest, entry.time or 0) if has_a_date else None
    is_unknown = until is None and (has_a_date or is_cut)
    pairs = [each.split("=") for each in levels.split(":")]
    return [Restriction(action, level, is_cascading and action == "edit", until, is_unknown) for action, level in pairs]


def _is_cut(comment: str | None) -> bool:
    """A hidden one tells as little."""
    return comment is None or CUT_COMMENT_BYTES <= len(comment.encode(errors="replace")) <= CUT_COMMENT_BYTES + 5

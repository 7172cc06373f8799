"""Registrations, renames, group changes and blocks."""

import ipaddress
import re
from typing import Any

from mwhistory.mediawiki.logs.durations import UNLIMITED, expiry
from mwhistory.mediawiki.logs.events import Entry, Event, Params, Unusable
from mwhistory.mediawiki.logs.page_entries import titles_in_summary
from mwhistory.mediawiki.namespaces import Prefixes, Title, underscored
from mwhistory.mediawiki.times import from_digits

USER_NAMESPACE = 2
USER_NAMESPACES = (USER_NAMESPACE, USER_NAMESPACE + 1)
USER_PAGE_MOVE = "user-page-move"
PARTIAL = "partial"
PIPED_LINK = re.compile(r"\[\[([^\[\]|:]+):([^\[\]|]+)\|([^\[\]]+)\]\]")
# MediaWiki takes this shape for an address even with leading zeros or, from UseMod, a masked last part.
IPV4 = re.compile(r"\d{1,3}\.\d{1,3}\.\d{1,3}\.(\d{1,3}|xxx)(/\d+)?")


def read_user_entry(event: Event, entry: Entry, params: Params) -> None:
    event.namespace, event.title = USER_NAMESPACE, _name(entry.title or "")
    # A source without siteinfo leaves a localised prefix on the title. No account's name holds a colon.
    if entry.namespace == 0 and ":" in event.title and not _is_address(event.title):
        event.title = event.title.partition(":")[2]
    READERS[entry.log_type](event, entry, params)
    if not event.title:
        raise Unusable("unparsable", "no account name")
    if entry.log_type in ("block", "rights") and _is_address(event.title):
        raise Unusable("not-an-account", "the target is an address or an autoblock")


def read_user_page_move(event: Event, entry: Entry, params: Params, prefixes: Prefixes) -> None:
    """A rename moves User:Old/Notes to User:New/Notes, so such a move may tell of one."""
    if entry.title:
        source, target = Title(entry.namespace or 0, entry.title), prefixes.split(params.string("4::target", 0))
    else:
        source, target = titles_in_summary(entry.comment, prefixes)
    old, _, subpage = source.text.partition("/")
    new, _, new_subpage = target.text.partition("/")
    is_of_user_pages = target.namespace == source.namespace and source.namespace in USER_NAMESPACES
    if not is_of_user_pages or subpage != new_subpage or old == new or _is_address(old):
        raise Unusable("unparsable", "not the move of a rename")
    event.kind, event.title, event.new_title = "rename", _name(old), _name(new)
    event.namespace = event.new_namespace = USER_NAMESPACE


def _registration(event: Event, entry: Entry, params: Params) -> None:
    event.kind, event.entity_id = "create", params.id("4::userid", 0)
    # Only the oldest entries name the account in their comment, and they carry no id.
    if event.entity_id is None and (linked := _linked_names(entry.comment)):
        event.title = linked[0]


def _rename(event: Event, entry: Entry, params: Params) -> None:
    event.kind, event.new_namespace = "rename", USER_NAMESPACE
    if params.string("4::olduser") and params.string("5::newuser"):
        event.title, event.new_title = _name(params.string("4::olduser")), _name(params.string("5::newuser"))
        return
    in_params, linked = _name(params.string("", 0)), _linked_names(entry.comment)
    if len(linked) >= 2 and in_params in ("", linked[1]):
        event.title, event.new_title = linked[:2]
    else:
        event.new_title = in_params
    if not event.new_title or event.new_title == event.title:
        raise Unusable("unparsable", "the old and the new name cannot be told")


def _rights(event: Event, entry: Entry, params: Params) -> None:
    event.kind = "altergroups"
    if entry.log_action not in ("rights", "autopromote") and params.get("5::newgroups", 1) is None:
        raise Unusable("no-change", "the entry changes no group")
    old, new = params.get("4::oldgroups", 0), params.get("5::newgroups", 1)
    if new is not None:
        event.old_groups, event.new_groups = _items(old), _items(new)
    elif params.text.strip() and not params.keyed:  # The empty second line was trimmed away.
        event.old_groups, event.new_groups = _items(old), []
    elif (comment := (entry.comment or "").strip()).startswith(("=", "+")):
        event.new_groups = re.findall(r"(?:^=|[+,])\s*([\w-]+)", comment)
    else:
        raise Unusable("unparsable", "no groups")
    if not params.keyed and _is_prose(event.old_groups, event.new_groups, is_one_line=new is None):
        raise Unusable("unparsable", "not a list of groups")
    # Extensions log other things here, with empty lists as placeholders. A change of expiry alone repeats the groups.
    is_of_groups = entry.log_action in ("rights", "autopromote") and event.new_groups
    if event.old_groups == event.new_groups and not is_of_groups:
        raise Unusable("no-change", "the entry changes no group")
    metadata = params.get("newmetadata")
    ends = [_group_expiry(each) for each in metadata.values()] if isinstance(metadata, dict) else None
    event.group_expiries = ends if ends is not None and len(ends) == len(event.new_groups) else None


def _is_prose(old: list[str] | None, new: list[str], is_one_line: bool) -> bool:
    """MediaWiki asks for group names without spaces. Some wikis have them anyway, which two lines make credible."""
    most_words = 1 if is_one_line else 3
    return any(len(name.split()) > most_words or name.endswith((".", "!", ":")) for name in [*(old or []), *new])


def _block(event: Event, entry: Entry, params: Params) -> None:
    event.block_id = params.id("blockId")
    if entry.log_action == "unblock":
        event.kind = "unblock"
    elif entry.log_action in ("block", "reblock"):
        event.kind, event.block_flags = "block", _items(params.get("6::flags", 1))
        if params.get("sitewide") in (False, "0", "") and (params.get("7::restrictions") or params.get("restrictions")):
            event.block_flags.append(PARTIAL)
        event.total = params.id("finalTargetCount")
        try:
            event.until = expiry(params.string("5::duration", 0), entry.time or 0)
        except ValueError:
            event.is_end_unknown = True
    else:
        raise Unusable("unparsable", "unknown action")


READERS = {"newusers": _registration, "renameuser": _rename, "rights": _rights, "block": _block}


def _name(text: str) -> str:
    return underscored(text).replace("_", " ")


def _linked_names(comment: str | None) -> list[str]:
    """MediaWiki's own links show the name that they point at, unlike those in a typed reason."""
    return [_name(name) for _, name, label in PIPED_LINK.findall(comment or "") if _name(name) == _name(label)]


def _items(value: Any) -> list[str]:
    parts = value.values() if isinstance(value, dict) else str(value or "").split(",")
    return [text for part in parts if (text := str(part).strip()) and text != "(none)"]


def _group_expiry(metadata: Any) -> int | None:
    text = str(metadata.get("expiry") or "") if isinstance(metadata, dict) else ""
    return None if text in UNLIMITED else from_digits(text)


def _is_address(name: str) -> bool:
    if name.startswith("#") or IPV4.fullmatch(name):
        return True
    try:
        return ":" in name and bool(ipaddress.ip_network(name, strict=False))
    except ValueError:
        return False

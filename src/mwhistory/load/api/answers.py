"""The API's revisions and log entries as the database holds them. What the wiki hides is dropped, whoever asks."""

import re
from hashlib import sha256
from typing import Any, NamedTuple

from mwhistory.load.xml.contents import in_base36
from mwhistory.mediawiki.logs.durations import expiry
from mwhistory.mediawiki.logs.php import serialize
from mwhistory.mediawiki.namespaces import Title, underscored
from mwhistory.mediawiki.times import from_digits

Item = dict[str, Any]

TEXT, COMMENT, USER, RESTRICTED = 1, 2, 4, 8
HIDDEN_FLAGS = {"sha1hidden": TEXT, "actionhidden": TEXT, "commenthidden": COMMENT, "userhidden": USER}
PUNCTUATION = str.maketrans("", "", "-:TZ")
KEPT_LOGS = {"move", "create", "newusers", "renameuser", "rights", "block", "merge", "delete", "import", "protect"}
# The API's name for a parameter, and the database's.
STORED_AS = {
    "target_title": "4::target", "dest_title": "4::dest", "mergepoint": "5::mergepoint", "mergerevid": "6::mergerevid",
    "mergestart": "7::mergestart", "mergestartid": "8::mergestartid", "userid": "4::userid", "olduser": "4::olduser",
    "newuser": "5::newuser", "edits": "6::edits", "oldgroups": "4::oldgroups", "newgroups": "5::newgroups",
    "duration": "5::duration", "interwiki": "5:title-link:interwiki", "description": "4::description",
    "cascade": "5:bool:cascade", "oldtitle_title": "4::oldtitle",
}  # fmt: skip
# What the API only derives.
DERIVED = {"target_ns", "dest_ns", "oldtitle_ns", "expiry", "duration-l10n", "oldmetadata", "newmetadata"}


class Revision(NamedTuple):
    id: int
    page_id: int | None
    # A deleted revision has these instead of a page.
    namespace: int | None
    title: str | None
    prefixed: str | None
    parent_id: int | None
    time: str
    user_id: int | None
    user_name: str | None
    comment: str | None
    size: int | None
    sha1: str | None
    is_minor: bool
    hidden: int
    model: str | None
    tags: str


class Entry(NamedTuple):
    id: int
    time: str
    type: str | None = None
    action: str | None = None
    namespace: int | None = None
    title: str | None = None
    page_id: int | None = None
    params: bytes | None = None
    hidden: int = 0
    user_id: int | None = None
    user_name: str | None = None
    comment: str | None = None


def digits(iso: Any) -> str | None:
    """None for an expiry that never comes."""
    return text if isinstance(iso, str) and (text := iso.translate(PUNCTUATION)).isdecimal() else None


def title_of(item: Item) -> Title:
    """A page in a namespace that the wiki no longer defines is called Special:Badtitle/NS123:…."""
    prefixed, namespace = item["title"], int(item["ns"])
    rest = re.sub(rf"^Badtitle/NS{namespace}:", "", prefixed.partition(":")[2])
    return Title(namespace, underscored(rest if namespace else prefixed))


def revision_of(item: Item, page: Item, is_deleted: bool) -> Revision:
    hidden, sha1 = _hidden_bits(item), item.get("sha1", "")
    page_id, prefixed = (None, page["title"]) if is_deleted else (int(page["pageid"]), None)
    namespace, title = title_of(page) if is_deleted else (None, None)
    is_hashed = sha1.strip("0") and not hidden & TEXT
    key = int(item["revid"]) or _stand_in(prefixed, item["timestamp"], sha1)
    return Revision(
        key, page_id, namespace, title, prefixed, item.get("parentid"), digits(item["timestamp"]) or "",
        *_authorship(item, hidden), item.get("size"), in_base36(sha1) if is_hashed else None,
        bool(item.get("minor")), hidden, item.get("slots", {}).get("main", item).get("contentmodel"),
        ",".join(sorted(item.get("tags", ()))),
    )  # fmt: skip


def entry_of(item: Item) -> Entry:
    """Of a log that bears on no page or account, only the id and the time are kept."""
    bare, hidden = Entry(int(item["logid"]), digits(item["timestamp"]) or ""), _hidden_bits(item)
    kind, action = item.get("type"), item.get("action")
    if (kind, action) == ("suppress", "delete"):
        hidden |= COMMENT | USER
    elif kind not in KEPT_LOGS or (kind == "delete" and action in ("revision", "event")):
        return bare
    user_id, user_name, comment = _authorship(item, hidden)
    entry = bare._replace(
        type=kind, action=action, hidden=hidden, user_id=user_id, user_name=user_name, comment=comment
    )
    if hidden & TEXT or "title" not in item:
        return entry._replace(hidden=hidden | TEXT)
    namespace, title = title_of(item)
    # `pageid` is whichever page has the title today.
    return entry._replace(namespace=namespace, title=title, page_id=item.get("logpage"), params=_params(item))


def _stand_in(*facts: str | None) -> int:
    """What was deleted before MediaWiki 1.5 has no id. It gets a negative one, which no dataset shows."""
    return -1 - int(sha256(repr(facts).encode()).hexdigest()[:15], 16)


def _hidden_bits(item: Item) -> int:
    bits = sum(bit for flag, bit in HIDDEN_FLAGS.items() if flag in item and item[flag] is not False)
    return bits | RESTRICTED * bool(item.get("suppressed"))


def _authorship(item: Item, hidden: int) -> tuple[int | None, str | None, str | None]:
    user_id, name = (None, None) if hidden & USER else (item.get("userid") or 0, item.get("user"))
    return user_id, name, None if hidden & COMMENT else item.get("comment")


def _params(item: Item) -> bytes:
    given = item.get("params") or {}
    given = dict(enumerate(given)) if isinstance(given, list) else given
    stored: dict[Any, Any] = {}
    for name, value in given.items():
        if name == "suppressredirect":
            stored["5::noredir"] = str(int(bool(value)))
        elif name == "flags":
            stored["6::flags"] = ",".join(value)
        elif name == "count":
            stored[":assoc:count" if isinstance(value, dict) else "4:number:count"] = value
        elif name in ("mergepoint", "mergestart"):
            stored[STORED_AS[name]] = digits(value)
        elif name == "details":
            stored[name] = [each | {"expiry": digits(each.get("expiry")) or "infinity"} for each in value]
        elif name not in DERIVED:
            stored[int(name) if str(name).isdecimal() else STORED_AS.get(name, name)] = _plain(value)
    # The API makes up expiries for an entry that has none, and autopromotion logs none.
    if item["action"] == "rights":
        for name in ("oldmetadata", "newmetadata"):
            if name in given:
                stored[name] = [{"expiry": digits(each.get("expiry"))} for each in given[name]]
    if item.get("revid"):  # Only the newest versions tell.
        stored["associated_rev_id"] = int(item["revid"])
    if "expiry" in given and not _can_be_read(given, item["timestamp"]):
        stored["5::duration"] = given["expiry"]
    return serialize(stored) if stored else b""


def _can_be_read(block: Item, timestamp: str) -> bool:
    """Where our reading of a duration fails, the wiki's is taken."""
    try:
        expiry(str(block.get("duration", "")), from_digits(digits(timestamp) or ""))
    except ValueError:
        return False
    return True


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return str(value) if isinstance(value, float) else value

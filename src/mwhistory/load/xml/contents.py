"""The size and the hash of a revision: as the export states them, or else from its text."""

import hashlib

from numpy import base_repr

from mwhistory.load.xml.characters import original_bytes
from mwhistory.load.xml.stream import Element

HEXADECIMAL_LENGTH = 40
EMPTY_SHA1 = "phoiac9h4m842xq45sp7s6u21eteeq1"


def size_and_hash(slots: dict[str, Element | None], stated_hash: str | None) -> tuple[int | None, str | None]:
    """Over all slots, which are given as their <text> by role."""
    sizes = [_size(text) for text in slots.values()]
    size = None if None in sizes else sum(filter(None, sizes))
    if stated_hash:
        return size, in_base36(stated_hash)
    sha1, *others = (_hash(slots[role]) for role in sorted(slots))
    for other in others:
        sha1 = base36_sha1(sha1 + other) if sha1 and other else None
    return size, sha1


def base36_sha1(text: str) -> str:
    return in_base36(hashlib.sha1(original_bytes(text), usedforsecurity=False).hexdigest())


def in_base36(sha1: str) -> str:
    """The API gives a hash in hexadecimal, and so do the exports that were made through it."""
    return base_repr(int(sha1, 16), 36).lower().zfill(31) if len(sha1) == HEXADECIMAL_LENGTH else sha1


def stated_size(text: Element) -> int | None:
    stated = text.get("bytes", "")
    return int(stated) if stated.isdigit() else None


def _whole_text(text: Element) -> str | None:
    """The slot's text, or None in a stub, which points at text that is stored elsewhere."""
    if text.text:
        return text.text
    is_stub = text.get("id") is not None or text.get("location") is not None
    return "" if stated_size(text) == 0 or not (is_stub or stated_size(text)) else None


def _size(text: Element | None) -> int | None:
    if text is None:
        return None
    if (size := stated_size(text)) is None and (whole := _whole_text(text)) is not None:
        return len(original_bytes(whole))
    return size


def _hash(text: Element | None) -> str | None:
    if text is None:
        return None
    if not (sha1 := text.get("sha1")) and (whole := _whole_text(text)) is not None:
        return base36_sha1(whole)
    return in_base36(sha1) if sha1 else None


def kept_text(text: Element, stated_hash: str | None) -> bytes | None:
    """Old exports state no size, and write a text that the server has lost as an empty one."""
    whole = _whole_text(text)
    is_lost = whole == "" and stated_size(text) is None and in_base36(stated_hash or EMPTY_SHA1) != EMPTY_SHA1
    return None if whole is None or is_lost else original_bytes(whole)

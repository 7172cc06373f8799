"""A log entry as it is stored, and the event that it tells of."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from mwhistory.mediawiki.logs import php

LONG_RANGE = range(1, 1 << 63)


class Entry(NamedTuple):
    log_type: str
    log_action: str | None
    time: int | None
    namespace: int | None
    title: str | None
    page_id: int | None = None
    params: bytes | None = None
    comment: str | None = None
    is_target_hidden: bool = False


class Restriction(NamedTuple):
    action: str
    level: str | None
    is_cascading: bool | None = False
    until: int | None = None
    is_end_unknown: bool = False


@dataclass(slots=True)
class Event:
    """`title` is a page's title or an account's name, and `new_title` where a move, merge or rename leads.

    Of a protection that was moved, `new_title` is where the page came from, and where its copy goes.
    """

    entity: str
    kind: str | None = None
    namespace: int | None = None
    title: str | None = None
    new_namespace: int | None = None
    new_title: str | None = None
    entity_id: int | None = None
    revision_id: int | None = None
    # A block's end, or the times and ids between which a merge took revisions.
    since: int | None = None
    until: int | None = None
    first_id: int | None = None
    last_id: int | None = None
    is_end_unknown: bool = False
    # The revisions that an import or a restore brought, or the blocks that stand after a block.
    total: int | None = None
    old_groups: list[str] | None = None
    new_groups: list[str] | None = None
    group_expiries: list[int | None] | None = None
    block_flags: list[str] | None = None
    block_id: int | None = None
    # All that a protection leaves in force.
    restrictions: list[Restriction] | None = None
    reason: str | None = None
    detail: str | None = None
    params: list[tuple[str, str]] | None = None


class Unusable(Exception):
    """The entry gives no event. Its arguments are a reason from the errors dataset, and a detail."""


class Params:
    """log_params in either encoding: keyed, or one value a line."""

    def __init__(self, data: bytes) -> None:
        self.text = data.decode(errors="replace")
        self.keyed: dict[Any, Any] | None = php.unserialize(data) if php.is_keyed(data) else None

    def get(self, key: str, line: int | None = None) -> Any:
        if self.keyed is not None:
            return self.keyed.get(key, self.keyed.get(line))
        lines = self.text.split("\n")
        return lines[line].rstrip("\r") if line is not None and line < len(lines) else None

    def string(self, key: str, line: int | None = None) -> str:
        value = self.get(key, line)
        return "" if value is None or isinstance(value, dict | bool) else str(value).strip()

    def id(self, key: str, line: int | None = None) -> int | None:
        if (value := self.get(key, line)) is None or type(value) is int:
            return value if value and value in LONG_RANGE else None
        text = self.string(key, line)
        return int(text) if text.isdecimal() and len(text) < 20 and int(text) in LONG_RANGE else None

    def as_map(self) -> list[tuple[str, str]]:
        if not self.keyed:
            return [("unparsed", self.text)]
        texts = {str(key): value if type(value) is str else php.as_text(value) for key, value in self.keyed.items()}
        return list(texts.items())

"""The tables of a simulated wiki, and its clock."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from mwhistory.mediawiki.logs.php import serialize
from mwhistory.mediawiki.namespaces import Namespace, Title, canonical_namespaces
from mwhistory.mediawiki.times import to_digits

Row = dict[str, Any]


@dataclass
class Database:
    now: int
    namespaces: list[Namespace] = field(default_factory=canonical_namespaces)
    # The log as before 2011: one parameter a line, no page ids, no creations, no deletions of redirects.
    is_legacy: bool = False
    first_id: int = 1
    tables: defaultdict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        self._issued: Counter[str] = Counter()
        self._comments: dict[str, int] = {}

    @property
    def timestamp(self) -> str:
        return to_digits(self.now)

    def next_id(self, table: str) -> int:
        self._issued[table] += 1
        return self.first_id + self._issued[table] - 1

    def restart(self, highest_page_id: int) -> None:
        """MySQL before 8.0 forgets which ids it gave, and goes on from the highest in the table."""
        self._issued["page"] = highest_page_id - self.first_id + 1

    def insert(self, table: str, **row: Any) -> Row:
        self.tables[table].append(row)
        return row

    def comment_id(self, text: str) -> int:
        if text not in self._comments:
            self._comments[text] = self.insert("comment", comment_id=self.next_id("comment"), comment_text=text)[
                "comment_id"
            ]
        return self._comments[text]

    def prefixed(self, title: Title) -> str:
        prefix = next(each.local_name for each in self.namespaces if each.namespace == title.namespace)
        return f"{prefix}:{title.text}".removeprefix(":").replace("_", " ")

    def log(
        self, kind: str, actor: Row, title: Title, keyed: Row, lines: list[str], page_id: int = 0, comment: str = ""
    ) -> None:
        if self.is_legacy and kind in ("create/create", "delete/delete_redir"):
            return
        log_type, log_action = kind.split("/")
        self.insert(
            "logging", log_id=self.next_id("logging"), log_type=log_type, log_action=log_action,
            log_timestamp=self.timestamp, log_actor=actor["actor_id"], log_namespace=title.namespace,
            log_title=title.text, log_page=None if self.is_legacy else page_id, log_deleted=0,
            log_comment_id=self.comment_id(comment),
            log_params="\n".join(lines).encode() if self.is_legacy else serialize(keyed),
        )  # fmt: skip

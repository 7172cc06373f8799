"""Protections of pages and of missing titles, with the rows that MediaWiki writes for them."""

from datetime import UTC, datetime

from mwhistory.mediawiki.namespaces import Title
from mwhistory.mediawiki.times import to_digits
from simulator.database import Database, Row

# A page's id, or a title that has no page.
Subject = int | Title
# For each action, its level and its expiry.
Restrictions = dict[str, tuple[str, int | None]]


class Protections:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.stored: dict[Subject, Restrictions] = {}
        self._since: dict[Subject, str] = {}

    def in_force(self, subject: Subject) -> Restrictions:
        now, stored = self._database.now, self.stored.get(subject, {})
        return {action: (level, until) for action, (level, until) in stored.items() if until is None or until > now}

    def set(self, subject: Subject, title: Title, restrictions: Restrictions, by: Row, comment: str) -> None:
        """Without restrictions, it unprotects."""
        db, had_any = self._database, self.in_force(subject)
        self.stored[subject], self._since[subject] = restrictions, db.timestamp
        page_id = subject if isinstance(subject, int) else 0
        if restrictions:
            parts = [f"[{action}={level}] ({_expiry(until)})" for action, (level, until) in restrictions.items()]
            details = [
                {"type": action, "level": level, "expiry": _stored(until), "cascade": False}
                for action, (level, until) in restrictions.items()
            ]
            keyed = {"4::description": " ".join(parts), "5:bool:cascade": False, "details": details}
            kind = "protect/modify" if had_any else "protect/protect"
            db.log(kind, by, title, keyed, [" ".join(parts), ""], page_id, comment)
        elif had_any:
            db.log("protect/unprotect", by, title, {}, [], page_id, comment)

    def move(self, page_id: int, source: Title, target: Title, redirect_id: int | None, by: Row) -> None:
        if restrictions := self.in_force(page_id):
            if redirect_id:
                self.stored[redirect_id] = restrictions
            name = self._database.prefixed(source)
            self._database.log("protect/move_prot", by, target, {"4::oldtitle": name}, [name], page_id)

    def end(self, subject: Subject) -> None:
        self.stored.pop(subject, None)

    def tables(self) -> dict[str, list[Row]]:
        rows = [(subject, *each) for subject, stored in self.stored.items() for each in stored.items()]
        return {
            "page_restrictions": [
                {"pr_page": subject, "pr_type": action, "pr_level": level, "pr_cascade": 0, "pr_expiry": _stored(until)}
                for subject, action, (level, until) in rows
                if isinstance(subject, int)
            ],
            "protected_titles": [
                {"pt_namespace": subject.namespace, "pt_title": subject.text, "pt_create_perm": level}
                | {"pt_timestamp": self._since[subject], "pt_expiry": _stored(until)}
                for subject, _, (level, until) in rows
                if isinstance(subject, Title)
            ],
        }


def _stored(until: int | None) -> str:
    return "infinity" if until is None else to_digits(until)


def _expiry(until: int | None) -> str:
    return "indefinite" if until is None else f"expires {datetime.fromtimestamp(until, UTC):%H:%M, %d %B %Y} (UTC)"

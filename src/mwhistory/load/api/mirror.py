"""What a wiki's API has told, and what is yet to be asked, in SQLite. Each answer is one transaction."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mwhistory.home.mirrors import remove_mirror
from mwhistory.load.api.answers import Entry, Revision
from mwhistory.load.api.jobs import Job
from mwhistory.system.errors import Failure

FORMAT_VERSION = 1
# `seen` is the number of the fetch that last saw a row.
SCHEMA = f"""
    create table revisions (id integer primary key, {", ".join(Revision._fields[1:])}, seen);
    create table log (id integer primary key, {", ".join(Entry._fields[1:])}, seen);
    create table pages (id integer primary key, namespace, title, prefixed, is_redirect, latest);
    create table accounts (id integer primary key, name, registration, memberships, seen);
    create table blocks (id integer primary key, user_id, since, until, seen);
    create table queue (kind, item, is_asked default 0, primary key (kind, item)) without rowid;
    create table state (id integer primary key, json);
    pragma user_version = {FORMAT_VERSION};
"""
# A mirror of an earlier release gets these when it is opened. A target holds while its page has that `latest` revision.
ADDED_TABLES = """
    create table if not exists protections (page_id integer primary key, json);
    create table if not exists protected (namespace, title, level, since, until, primary key (namespace, title));
    create table if not exists targets (page_id integer primary key, latest, prefixed, fragment, interwiki);
    create table if not exists texts (id integer primary key, packed);
"""
# Made once the lists are read, which is quicker than keeping them up meanwhile.
INDEXES = {
    "revisions_by_page": "revisions (page_id)",
    "deleted_by_title": "revisions (namespace, title) where page_id is null",
    "pages_by_title": "pages (title, namespace)",
    "log_by_title": "log (title, namespace)",
    "accounts_by_name": "accounts (name)",
}


@dataclass
class State:
    # The wiki and the rights that the rows were read with.
    signature: list[str]
    began: str
    # `lists`, `pages`, `news` or `done`.
    phase: str = "lists"
    number: int = 1
    rounds: int = 0
    jobs: list[Job] = field(default_factory=list)
    withheld: list[str] = field(default_factory=list)
    # How far the log and the revisions are read, by time, and up to which revision id none is missed.
    marks: dict[str, str] = field(default_factory=dict)
    checked_id: int = 0
    # Unused, but in the mirrors of earlier releases.
    imported: int = 0
    # Per list that is being reread: the `continuation`, and the number of the fetch in which that `began`.
    laps: dict[str, dict[str, Any]] = field(default_factory=dict)
    # By how much each of the wiki's totals was above the mirror's, and whether all pages must be listed again.
    offsets: dict[str, int] = field(default_factory=dict)
    doubts_pages: bool = False
    # What the wiki fails to give: for each list and property, the rows.
    left_out: dict[str, list[str]] = field(default_factory=dict)
    # Earlier releases kept neither protections nor their log.
    has_protections: bool = False
    is_fetching_texts: bool = False


class Mirror:
    def __init__(self, db: sqlite3.Connection, state: State) -> None:
        self.db = db
        self.state = state

    @classmethod
    @contextmanager
    def open(cls, file: Path, new: State, only_changes: bool) -> Iterator["Mirror"]:
        """An unfinished first fetch goes on. A finished one is kept only to ask for changes."""
        file.parent.mkdir(parents=True, exist_ok=True)
        state = _stored_state(file)
        is_unfinished = state is not None and ((state.number == 1 and state.phase != "done") or state.is_fetching_texts)
        if not state or state.signature != new.signature or not (only_changes or is_unfinished):
            remove_mirror(file)
            state = new
        try:
            with closing(sqlite3.connect(file)) as db:
                db.executescript("pragma journal_mode = wal; pragma synchronous = normal; pragma secure_delete = on")
                if state is new:
                    db.executescript(SCHEMA)
                db.executescript(ADDED_TABLES)
                yield cls(db, state)
        except sqlite3.DatabaseError as error:
            raise Failure(f"{file} cannot be used: {error}. Delete it, and the wiki is fetched anew.") from None

    def commit(self) -> None:
        self.db.execute("replace into state values (1, ?)", [json.dumps(asdict(self.state))])
        self.db.commit()

    def index(self) -> None:
        for name, columns in INDEXES.items():
            self.db.execute(f"create index if not exists {name} on {columns}")

    def value(self, sql: str, *parameters: Any) -> Any:
        row = self.db.execute(sql, parameters).fetchone()
        return row and row[0]

    def put(self, table: str, rows: Iterable[tuple[Any, ...]]) -> None:
        if rows := [(*each, self.state.number) for each in rows]:
            self.db.executemany(f"replace into {table} values ({', '.join('?' * len(rows[0]))})", rows)

    def queue(self, kind: str, items: str, *parameters: Any, once: bool = False) -> int:
        """Have the items of a query asked for: again, or only `once` in a fetch. Says how many will be."""
        return self.db.execute(
            f"insert or {'ignore' if once else 'replace'} into queue (kind, item) select '{kind}', * from ({items})",
            parameters,
        ).rowcount

    def take(self, kind: str, most: int, condition: str = "1") -> list[str]:
        sql = f"select item from queue where kind = ? and not is_asked and {condition} limit ?"
        items = self.db.execute(sql, [kind, most]).fetchall()
        self.db.executemany(f"update queue set is_asked = 1 where kind = '{kind}' and item = ?", items)
        return [str(item) for (item,) in items]


def _stored_state(file: Path) -> State | None:
    """A mirror holds nothing that cannot be fetched again, so one that cannot be read is as none."""
    try:
        with closing(sqlite3.connect(file)) as db:
            if db.execute("pragma user_version").fetchone() != (FORMAT_VERSION,):
                return None
            fields = json.loads(db.execute("select json from state").fetchone()[0])
            return State(**fields | {"jobs": [Job(**each) for each in fields["jobs"]]})
    except (sqlite3.DatabaseError, TypeError):
        return None

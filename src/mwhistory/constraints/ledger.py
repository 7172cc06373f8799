"""An updater's own record: its position, the check that it last applied to each entity, and its unsent changes.

Changes are written here before they are sent, and struck off after. An updater that dies in
between sends them again, which does no harm. The previous check comes from here too, so no purge
or lost event can leave a stale triple behind.
"""

import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from mwhistory.constraints.rdf import Pair
from mwhistory.system.errors import BadInput

FORMAT_VERSION = 1
SCHEMA = f"""
    pragma journal_mode = wal;
    begin;
    create table if not exists progress (name text, store_id text, position integer, must_clear integer);
    create table if not exists checks (entity text primary key, timestamp text) without rowid;
    create table if not exists triples
        (entity text, statement text, rule text, primary key (entity, statement, rule)) without rowid;
    create table if not exists unsent
        (statement text, rule text, is_added integer, primary key (statement, rule)) without rowid;
    insert into progress select '{{name}}', '', 0, 0 where not exists (select 1 from progress);
    pragma user_version = {FORMAT_VERSION};
    commit;
"""
RELOAD = """
    delete from checks;
    delete from triples;
    delete from unsent;
    create index temp.facts_by_subject on facts (kind, subject);
    insert into checks select subject, max(object) from facts where kind = 'check' group by subject;
    insert or ignore into triples
    select owners.object, found.subject, found.object
    from facts as found join facts as owners on owners.kind = 'owner' and owners.subject = found.subject
    where found.kind = 'violation';
    insert or ignore into unsent select statement, rule, 1 from triples;
    update progress set must_clear = 1,
        (store_id, position) = (select subject, object from facts where kind = 'position');
    drop table facts
"""


class NewCheck(NamedTuple):
    entity_id: str
    timestamp: str
    pairs: set[Pair]


class Changes(NamedTuple):
    removed: list[Pair]
    added: list[Pair]
    clear_first: bool


class Ledger:
    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._db = sqlite3.connect(path)
        if self._db.execute("pragma user_version").fetchone()[0] > FORMAT_VERSION:
            raise BadInput(f"{path} was written by a later mwhistory. Upgrade this one.")
        self._db.executescript(SCHEMA.format(name=uuid.uuid4().hex))
        self.name: str = self._db.execute("select name from progress").fetchone()[0]

    def close(self) -> None:
        self._db.close()

    def position_in(self, store_id: str) -> int:
        """Positions mean nothing in another store, whose events are read from the start."""
        followed, position = self._db.execute("select store_id, position from progress").fetchone()
        return position if followed == store_id else 0

    def take(self, checks: Iterable[NewCheck], store_id: str, position: int) -> None:
        """Diff each check against the entity's previous one. A repeated or older check changes nothing."""
        with self._db as db:
            for entity, timestamp, new in checks:
                applied = db.execute("select timestamp from checks where entity = ?", [entity]).fetchone()
                if applied and applied[0] >= timestamp:
                    continue
                old = (
                    set(db.execute("select statement, rule from triples where entity = ?", [entity]))
                    if applied
                    else set()
                )
                db.execute("replace into checks values (?, ?)", [entity, timestamp])
                db.executemany(
                    "delete from triples where (entity, statement, rule) = (?, ?, ?)",
                    [(entity, *each) for each in old - new],
                )
                db.executemany("insert into triples values (?, ?, ?)", [(entity, *each) for each in new - old])
                db.executemany("replace into unsent values (?, ?, ?)", [(*each, each in new) for each in old ^ new])
            db.execute("update progress set store_id = ?, position = ?", [store_id, position])

    def reload(self, facts: Iterable[tuple[str, str, str]]) -> None:
        """Start over from a dump. Nothing changes unless all of it can be read."""
        with self._db as db:
            db.execute("begin")
            db.execute("create temp table facts (kind text, subject text, object text)")
            db.executemany("insert into facts values (?, ?, ?)", facts)
            for statement in RELOAD.split(";"):
                db.execute(statement)

    def unsent(self, limit: int) -> Iterator[Changes]:
        """Each batch is struck off when the next is asked for."""
        while True:
            rows = self._db.execute("select statement, rule, is_added from unsent limit ?", [limit]).fetchall()
            must_clear = bool(self._db.execute("select must_clear from progress").fetchone()[0])
            if not rows and not must_clear:
                return
            yield Changes([row[:2] for row in rows if not row[2]], [row[:2] for row in rows if row[2]], must_clear)
            with self._db as db:
                db.executemany("delete from unsent where (statement, rule) = (?, ?)", [row[:2] for row in rows])
                db.execute("update progress set must_clear = 0")

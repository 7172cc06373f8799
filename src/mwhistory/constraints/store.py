"""The append-only store of checks. A check's rows and its event commit together."""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import groupby
from typing import Any

import sqlalchemy as sa

from mwhistory.constraints.checks import Check, Event, Violation
from mwhistory.constraints.schema import cache, open_engine, outbox, state, updaters, violations
from mwhistory.mediawiki.times import from_digits, to_digits
from mwhistory.system.database_url import cause_of, shown
from mwhistory.system.errors import Failure

# A clean check's only row. No real statement id is empty.
MARKER = Violation("", "")
ENTITY, TIME, STATEMENT, CONSTRAINT = violations.c
OF_ENTITY = sa.bindparam("entity") == ENTITY
LATEST_TIME = sa.select(sa.func.max(TIME)).where(OF_ENTITY)
ROWS = sa.select(violations).where(OF_ENTITY, sa.bindparam("time") == TIME)


class Store:
    def __init__(self, engine: sa.Engine) -> None:
        self.engine = engine
        with engine.connect() as connection:
            self.id: str = connection.execute(sa.select(state.c.store_id)).scalar_one()

    @classmethod
    @contextmanager
    def open(cls, url: sa.URL) -> Iterator["Store"]:
        try:
            store = cls(open_engine(url))
            try:
                yield store
            finally:
                store.engine.dispose()
        except sa.exc.SQLAlchemyError as error:
            raise Failure(f"The violations store {shown(url)} cannot be used: {cause_of(error, url)}.") from None

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        with self.engine.begin() as connection:
            connection.execute(state.update().values(position=state.c.position))
            yield connection

    def record(self, results: Mapping[str, frozenset[Violation]], at: str | None = None) -> list[Check]:
        """Store saved results, all or none, and give those that were new.

        Without a time, a result is not new if it equals the entity's latest check.
        """
        stored = []
        with self.writing() as connection:
            for entity, found in results.items():
                same = _find(connection, entity, when := at)
                # Two checks of one second would merge, so the later one takes the next free second.
                while when and same and same.violations != found:
                    same = _find(connection, entity, when := to_digits(from_digits(when) + 1))
                if not same or same.violations != found:
                    stored.append(append(connection, entity, found, when))
        return stored

    def find(self, entity: str, timestamp: str | None = None) -> Check | None:
        """The check at this time, or the latest."""
        with self.engine.connect() as connection:
            return _find(connection, entity, timestamp)

    def may_be_purged(self, entity: str, timestamp: str) -> bool:
        with self.engine.connect() as connection:
            latest = connection.scalar(LATEST_TIME, {"entity": entity.encode()})
            purged_before: str = connection.execute(sa.select(state.c.purged_before)).scalar_one()
            return bool(latest) and timestamp < min(latest.decode(), purged_before)

    def events(self, after: int, limit: int) -> list[Event]:
        with self.engine.connect() as connection:
            rows: Any = connection.execute(
                sa.select(outbox).where(outbox.c.position > after).order_by(outbox.c.position).limit(limit)
            )
            return [Event(position, *(text and text.decode() for text in texts)) for position, *texts in rows]

    def checks_of(self, events: list[Event]) -> list[Check]:
        """Those that are not purged."""
        if not events:
            return []
        own_rows = outbox.join(violations, (outbox.c.entity_id == ENTITY) & (outbox.c.timestamp == TIME))
        query = (
            sa.select(violations)
            .select_from(own_rows)
            .where(outbox.c.position.between(events[0].position, events[-1].position))
        )
        with self.engine.connect() as connection:
            return list(_checks(connection.execute(query.order_by(outbox.c.position))))

    @contextmanager
    def latest_checks(self) -> Iterator[tuple[int, Iterator[Check]]]:
        """The event position and each entity's latest check, as of one moment."""
        with self.engine.connect() as connection:
            position: int = connection.execute(sa.select(state.c.position)).scalar_one()
            rows = connection.execute(
                sa.select(violations).order_by(ENTITY, TIME), execution_options={"yield_per": 2_000}
            )
            yield position, (list(checks)[-1] for _, checks in groupby(_checks(rows), lambda check: check.entity_id))

    def note_updater(self, name: str, position: int) -> None:
        """So that a purge keeps what this updater has yet to apply."""
        with self.writing() as connection:
            connection.execute(updaters.delete().where(updaters.c.name == name))
            connection.execute(updaters.insert(), {"name": name, "position": position, "seen": int(time.time())})


def append(connection: sa.Connection, entity: str, found: frozenset[Violation], at: str | None = None) -> Check:
    """Inside `Store.writing`. Without a time it is the entity's latest check, even if the clock says otherwise."""
    key = entity.encode()
    previous = connection.scalar(LATEST_TIME.where(at.encode() > TIME) if at else LATEST_TIME, {"entity": key})
    when = at or to_digits(max(int(time.time()), from_digits(previous.decode()) + 1 if previous else 0))
    rows = [
        (key, when.encode(), each.statement_id.encode(), each.constraint_id.encode())
        for each in sorted(found) or [MARKER]
    ]
    connection.execute(violations.insert(), [dict(zip(violations.c.keys(), row, strict=True)) for row in rows])
    connection.execute(state.update().values(position=state.c.position + 1))
    position = connection.scalar(sa.select(state.c.position))
    connection.execute(
        outbox.insert(),
        {"position": position, "entity_id": key, "timestamp": when.encode(), "previous_timestamp": previous},
    )
    if connection.scalar(LATEST_TIME, {"entity": key}) == when.encode():
        connection.execute(cache.delete().where(cache.c.entity_id == key))
    return Check(entity, when, found)


def _find(connection: sa.Connection, entity: str, timestamp: str | None) -> Check | None:
    key = entity.encode()
    when = timestamp.encode() if timestamp else connection.scalar(LATEST_TIME, {"entity": key})
    return next(_checks(connection.execute(ROWS, {"entity": key, "time": when}).all()), None) if when else None


def _checks(rows: Iterable[Any]) -> Iterator[Check]:
    for (entity, when), group in groupby(rows, lambda row: row[:2]):
        found = frozenset(Violation(row[2].decode(), row[3].decode()) for row in group if row[2])
        yield Check(entity.decode(), when.decode(), found)

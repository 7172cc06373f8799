"""The store's only deletion: checks that are old, superseded, and of no more use to an updater."""

import re
import time

import sqlalchemy as sa

from mwhistory.constraints.schema import cache, outbox, state, updaters, violations
from mwhistory.constraints.store import ENTITY, TIME, Store
from mwhistory.mediawiki.times import DAY, to_digits
from mwhistory.system.errors import BadInput

DEFAULT_AGE = 60 * DAY
# An updater that stays away longer still catches up, from each entity's latest check.
UPDATER_IS_GONE_AFTER = 60 * DAY
BATCH_CHECKS = 2_000
UNITS = {
    "s": 1,
    "second": 1,
    "min": 60,
    "minute": 60,
    "h": 3_600,
    "hour": 3_600,
    "d": DAY,
    "day": DAY,
    "w": 7 * DAY,
    "week": 7 * DAY,
    "month": 30 * DAY,
    "y": 365 * DAY,
    "year": 365 * DAY,
}


def parse_age(text: str) -> int:
    match = re.fullmatch(rf"([0-9]{{1,9}}) ?({'|'.join(UNITS)})s?", text.strip().lower())
    if not match and text.strip() != "0":
        raise BadInput(f"{text!r} is not an age. Write a number and a unit, such as 30min, 12h, 14d, 2w or 2 months.")
    return int(match[1]) * UNITS[match[2]] if match else 0


def purge(store: Store, age: int = DEFAULT_AGE) -> int:
    """Gives the number of checks removed. Short transactions let writers in between."""
    now = int(time.time())
    cutoff = to_digits(max(now - age + 1, 0))
    removed, resume = 0, b""
    while True:
        with store.writing() as connection:
            keys = connection.execute(_removable(connection, cutoff, now).where(resume <= ENTITY)).all()
            if not keys:
                connection.execute(cache.delete().where(cache.c.expires <= now))
                return removed
            named = [{"entity": entity, "time": when} for entity, when in keys]
            for table, entity, when in ((violations, ENTITY, TIME), (outbox, outbox.c.entity_id, outbox.c.timestamp)):
                connection.execute(
                    table.delete().where(entity == sa.bindparam("entity"), when == sa.bindparam("time")), named
                )
            connection.execute(state.update().where(state.c.purged_before < cutoff).values(purged_before=cutoff))
        removed, resume = removed + len(keys), keys[-1][0]


def _removable(connection: sa.Connection, cutoff: str, now: int) -> sa.Select:
    later = violations.alias()
    is_superseded = sa.exists().where(later.c.wbqcv_entity_id == ENTITY, later.c.wbqcv_timestamp > TIME)
    query = sa.select(ENTITY, TIME).where(cutoff.encode() > TIME, is_superseded)
    slowest = connection.scalar(
        sa.select(sa.func.min(updaters.c.position)).where(updaters.c.seen > now - UPDATER_IS_GONE_AFTER)
    )
    if slowest is not None:
        is_a_side = (outbox.c.timestamp == TIME) | (outbox.c.previous_timestamp == TIME)
        query = query.where(~sa.exists().where(outbox.c.entity_id == ENTITY, outbox.c.position > slowest, is_a_side))
    return query.group_by(ENTITY, TIME).order_by(ENTITY, TIME).limit(BATCH_CHECKS)

"""The violations store at 100,000 and at a million entities: look-ups, dumps and the updater."""

import time
from pathlib import Path
from random import Random
from statistics import median
from uuid import UUID

from benchmarks.measure import MWHISTORY, measure
from mwhistory.constraints.schema import default_file, store_url
from mwhistory.constraints.store import MARKER, Store
from mwhistory.home.folder import Home

SIZES = (100_000, 1_000_000)
# Of 25 entities, these have 41 violations: 1.64 each.
VIOLATIONS = [0] * 5 + [1] * 8 + [2] * 6 + [3] * 3 + [4] * 3


def fill(store: Store, first: int, last: int, timestamp: bytes, position: int) -> None:
    """In bulk, with the rows that as many checks would leave."""
    random = Random(timestamp + b"%d" % first)
    rules = [f"P{number}${UUID(int=random.getrandbits(128))}" for number in range(1, 2_000)]
    rows, events = [], []
    for number in range(first, last):
        entity = f"Q{number + 1}"
        found = [
            (f"{entity}${UUID(int=random.getrandbits(128))}", random.choice(rules))
            for _ in range(VIOLATIONS[number % 25])
        ]
        rows += [
            (entity.encode(), timestamp, statement.encode(), rule.encode()) for statement, rule in found or [MARKER]
        ]
        events.append((position + number - first + 1, entity.encode(), timestamp))
    with store.writing() as connection:
        connection.exec_driver_sql("insert into wbqc_violations values (?, ?, ?, ?)", rows)
        connection.exec_driver_sql("insert into wbqc_outbox values (?, ?, ?, null)", events)
        connection.exec_driver_sql("update wbqc_state set position = ?", (events[-1][0],))


def lookup_seconds(store: Store, size: int, random: Random) -> float:
    start = time.perf_counter()
    for _ in range(500):
        assert store.find(f"Q{random.randint(1, size)}")
    return (time.perf_counter() - start) / 500


def violations(folder: Path) -> None:
    homes = [Home(folder / str(size)) for size in SIZES]
    urls = [store_url(home, f"sqlite:///{default_file(home)}") for home in homes]
    with Store.open(urls[0]) as small, Store.open(urls[1]) as large:
        for store, size in zip((small, large), SIZES, strict=True):
            for first in range(0, size, 100_000):
                fill(store, first, first + 100_000, b"20240101000000", first)
        random = Random(1)
        rounds = [(lookup_seconds(small, SIZES[0], random), lookup_seconds(large, SIZES[1], random)) for _ in range(9)]
        lookups = [median(each) for each in zip(*rounds, strict=True)]
        dumps = [measure(*MWHISTORY, "constraints", "dump", folder / "dump.ttl", home=home.root) for home in homes]
        for size, lookup, dump in zip(SIZES, lookups, dumps, strict=True):
            print(f"\n{size:,} entities\n  look-up {lookup * 1e6:,.0f} microseconds\n  dump {dump}")
        print(
            f"  ratio of look-ups: {lookups[1] / lookups[0]:.2f}; "
            f"of dump memory: {dumps[1].peak_megabytes / dumps[0].peak_megabytes:.2f}",
            flush=True,
        )
        first_time = measure(*MWHISTORY, "constraints", "update", home=homes[1].root)
        print(f"  updater, into an empty graph: {SIZES[1] / first_time.seconds:,.0f} events a second", flush=True)
        fill(large, 0, 50_000, b"20240102000000", SIZES[1])
        changes = measure(*MWHISTORY, "constraints", "update", home=homes[1].root)
        print(
            f"  updater, replacing every violation of 50,000 entities: {50_000 / changes.seconds:,.0f} events a second"
        )

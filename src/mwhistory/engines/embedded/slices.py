"""Runs a model's query once for each range of a key, so that its memory does not depend on the size of its inputs.

The query is the one that dbt compiled. Its `in_slice` conditions read the two variables that are set here.
"""

from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

import duckdb

from mwhistory.engines.embedded import limits
from mwhistory.engines.embedded.parquet import copy, storable
from mwhistory.engines.interface import Select, Slicing

# What the widest model needs for each row of the relation that it is sliced by.
MEMORY_PER_ROW = 700
# From so many slices on, sorting each for the next model costs less than all of that model's slices reading all.
CLUSTERED_FROM = 4
SAMPLE_ROWS = 10_000


class Range(NamedTuple):
    """From `start` to just before `end`. Null keys belong to the range that has no `start`."""

    # A sample of the keys in it, in order.
    sample: list[int]
    start: int | None = None
    end: int | None = None

    def split(self, parts: int) -> list["Range"]:
        """Fewer where one key has more than a part's share, and only itself if the sample has no other."""
        changes = [at for at in range(1, len(self.sample)) if self.sample[at] != self.sample[at - 1]]
        wanted = (len(self.sample) * part / parts for part in range(1, parts) if changes)
        cuts = sorted({min(changes, key=lambda at: abs(at - place)) for place in wanted})
        bounds = [self.start, *(self.sample[at] for at in cuts), self.end]
        places = [0, *cuts, len(self.sample)]
        return [Range(self.sample[places[at] : places[at + 1]], *bounds[at : at + 2]) for at in range(len(cuts) + 1)]

    def choose(self, connection: duckdb.DuckDBPyConnection) -> None:
        for name, value in (("slice_start", self.start), ("slice_end", self.end)):
            connection.execute(f"set variable {name} = {'null' if value is None else value}::bigint")


def in_slice(key: str) -> str:
    """The macro of this name, for a query that is no model's."""
    start, end = "getvariable('slice_start')", "getvariable('slice_end')"
    return f"coalesce({key} >= {start}, {start} is null) and coalesce({key} < {end}, true)"


def write_in_slices(
    connection: duckdb.DuckDBPyConnection, select: Select, folder: Path, options: str
) -> Iterator[float]:
    """One file for each slice. One that runs out of memory is halved. Gives the share that is done after each."""
    sql, slices, done, numbers = storable(connection, select.sql).sql, _plan(connection, select.slicing), 0.0, count()
    if select.cluster_by and len(slices) >= CLUSTERED_FROM:
        sql += f" order by {select.cluster_by}"
    waiting = [(each, 1 / len(slices)) for each in reversed(slices)]
    try:
        while waiting:
            keys, share = waiting.pop()
            keys.choose(connection)
            try:
                copy(connection, sql, folder / f"part-{next(numbers)}.parquet", options)
                yield (done := done + share)
            except duckdb.OutOfMemoryException:
                if not select.slicing:
                    raise
                waiting += [(each, share / 2) for each in _halves(connection, keys, select.slicing)]
    finally:
        Range([]).choose(connection)


def _plan(connection: duckdb.DuckDBPyConnection, slicing: Slicing | None) -> list[Range]:
    if not slicing:
        return [Range([])]
    ((rows,),) = connection.execute(f"select count(*) from {slicing.relation}").fetchall()
    wanted = max(1 + rows * MEMORY_PER_ROW // limits.memory(), limits.least_slices())
    return _sampled(connection, Range([]), slicing).split(wanted) if wanted > 1 else [Range([])]


def _halves(connection: duckdb.DuckDBPyConnection, keys: Range, slicing: Slicing) -> list[Range]:
    keys = _sampled(connection, keys, slicing)
    if len(halves := keys.split(2)) == 1:
        which = keys.sample[0] if keys.sample else "null"
        cause = f"The rows of {slicing.relation} whose {slicing.key} is {which} do not fit, and cannot be halved."
        raise duckdb.OutOfMemoryException(cause) from None
    return halves


def _sampled(connection: duckdb.DuckDBPyConnection, keys: Range, slicing: Slicing) -> Range:
    found = connection.execute(
        f"""
        from (
            from (select {slicing.key} as key from {slicing.relation})
            where key >= coalesce($start, key) and key < coalesce($end, key + 1)
        ) using sample {SAMPLE_ROWS} rows order by key
        """,
        {"start": keys.start, "end": keys.end},
    )
    return keys._replace(sample=[key for (key,) in found.fetchall()])

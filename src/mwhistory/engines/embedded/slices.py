"""Runs a model on one slice of its inputs at a time, so that its memory does not depend on their size.

A model, ephemeral or not, names in `meta.sliced_by` a key for some of the relations that it reads, directly or through
other ephemeral models. It promises that rows with different keys have nothing to do with each other. It is then run
once for each range of those keys. An ephemeral model that is sliced, or is an input of one, is stored first.

A relation that has no such key, and is only looked up, is cut down to the rows that the slice names: `meta.looks_up`
maps its column to the columns of sliced relations that refer to it.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

import duckdb

from mwhistory.engines.embedded.parquet import FOR_A_MOMENT, FOR_GOOD, copy, joining_as_written, storable
from mwhistory.engines.embedded.ranges import Range
from mwhistory.engines.embedded.sql import literal, of_folder
from mwhistory.engines.interface import UNSLICED, Select, Slicing
from mwhistory.system.errors import Failure

# What the widest model needs for each row of its largest input.
MEMORY_PER_ROW = 700
# Every slice may have to read all of an input. With more slices than this, sorting that input first costs less.
MOST_READINGS = 16
SAMPLE_ROWS = 10_000
CTE = "__dbt__cte__"


class Input(NamedTuple):
    rows: str
    key: str

    def within(self, keys: Range) -> str:
        return f"select * from ({self.rows}) where {keys.holds(self.key)}"


def whole(select: Select) -> str:
    return _with_ephemerals(select, select.sql, {})


class Slicer:
    def __init__(self, connection: duckdb.DuckDBPyConnection, select: Select, memory: int, scratch: Path) -> None:
        self._connection = connection
        self._select = select
        self._memory = memory
        self._scratch = scratch
        self._numbers = count()
        # The ephemeral models that were run ahead.
        self._stored: dict[str, str] = {}
        self._steps = [each for each in select.ephemerals if each.slicing.sliced_by]
        self._steps_done = 0.0
        self.is_stopped = False

    @property
    def share_done(self) -> float:
        return self._steps_done / (len(self._steps) + 1)

    def write(self, folder: Path) -> None:
        for step in self._steps:
            self._stored[step.name] = self._store(self._sql_of(step.name), step.slicing)
        self._run(self._select.sql, self._select.slicing, folder, FOR_GOOD)

    def cut(self, queries: list[str], key: str) -> list[list[str]]:
        """For each slice, a query for its share of each of these."""
        inputs, slices = self._plan({sql: Input(self._store(sql), key) for sql in queries})
        return [[each.within(keys) for each in inputs.values()] for keys in slices]

    def close(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _store(self, sql: str, slicing: Slicing = UNSLICED) -> str:
        """Gives a query for the stored rows."""
        (folder := self._scratch / str(next(self._numbers))).mkdir(parents=True)
        self._run(sql, slicing, folder, FOR_A_MOMENT)
        return of_folder(str(folder))

    def _run(self, sql: str, slicing: Slicing, folder: Path, options: str) -> None:
        if not slicing.sliced_by:
            self._copy(sql, {}, folder, options)
            return
        keyed = slicing.sliced_by.items()
        inputs, slices = self._plan(
            {name: Input(self._rows_of(name), key) for each, key in keyed for name in self._named(each)}
        )
        waiting = [(keys, 1 / len(slices)) for keys in reversed(slices)]
        while waiting:
            keys, share = waiting.pop()
            instead = {name: each.within(keys) for name, each in inputs.items()}
            instead |= self._looked_up(slicing.looks_up, instead)
            try:
                with joining_as_written(self._connection):
                    self._copy(sql, instead, folder, options)
                self._steps_done += share
            except duckdb.OutOfMemoryException:
                if len(halves := keys.split(2)) == 1:
                    raise duckdb.OutOfMemoryException(self._too_many(inputs, keys)) from None
                waiting += [(each, share / 2) for each in halves]

    def _plan(self, inputs: dict[str, Input]) -> tuple[dict[str, Input], list[Range]]:
        """A relation whose key is `null` needs no memory. It passes whole through the first slice."""
        keyed = {name: each for name, each in inputs.items() if each.key != "null"}
        wanted = 1 + max(self._count(each.rows) for each in keyed.values()) * MEMORY_PER_ROW // self._memory
        if wanted > MOST_READINGS:
            keyed = {name: Input(self._store(f"{rows} order by {key}"), key) for name, (rows, key) in keyed.items()}
        keys = " union all ".join(f"select {key} as key from ({rows})" for rows, key in keyed.values())
        sample = self._connection.execute(f"""
            select cast(key as varchar) from (from ({keys}) using sample {SAMPLE_ROWS} rows)
            where key is not null order by key
        """)
        return inputs | keyed, Range([key for (key,) in sample.fetchall()]).split(wanted)

    def _looked_up(self, looks_up: dict[str, list[str]], sliced: dict[str, str]) -> dict[str, str]:
        found = {}
        for target, referrers in looks_up.items():
            relation, _, key = target.partition(".")
            wanted = " union all ".join(
                f"select {column} from ({sliced[name]})"
                for referrer, _, column in (each.partition(".") for each in referrers)
                for name in self._named(referrer)
            )
            for name in self._named(relation):
                found[name] = f"select * from ({self._rows_of(name)}) where {key} in ({wanted})"
        return found

    def _named(self, name: str) -> list[str]:
        """An ephemeral model's name, or the qualified names under which the query reads a relation."""
        if any(each.name == name for each in self._select.ephemerals):
            return [name]
        known = self._connection.execute(
            "select table_schema || '.' || table_name from information_schema.tables where table_name = ?", [name]
        )
        if found := [each for (each,) in known.fetchall() if each in self._select.sql]:
            return found
        raise Failure(f"`meta` names {name}, which the model does not read. Name a model or a source that it does.")

    def _rows_of(self, name: str) -> str:
        if "." in name:
            return f"select * from {self._database}.{name}"
        if name not in self._stored:
            self._stored[name] = self._store(self._sql_of(name))
        return self._stored[name]

    def _sql_of(self, ephemeral: str) -> str:
        return f"with {', '.join(each.cte for each in self._select.ephemerals)} select * from {CTE}{ephemeral}"

    def _copy(self, sql: str, instead: dict[str, str], folder: Path, options: str) -> None:
        if self.is_stopped:
            raise Failure("The build was stopped.")
        with self._shadowed({name: rows for name, rows in instead.items() if "." in name}):
            sql = storable(self._connection, _with_ephemerals(self._select, sql, self._stored | instead)).sql
            copy(self._connection, sql, folder / f"part-{next(self._numbers)}.parquet", options)

    @contextmanager
    def _shadowed(self, queries: dict[str, str]) -> Iterator[None]:
        """On this connection, each of these relations is what its query gives."""
        run, shadows = self._connection.execute, f"slice_{id(self)}"
        schemas = sorted({name.partition(".")[0] for name in queries})
        path = [f"{catalog}.{each}" for catalog in (shadows, self._database) for each in schemas]
        run(f"attach ':memory:' as {shadows}")
        try:
            for name, sql in queries.items():
                run(f"create schema if not exists {shadows}.{name.partition('.')[0]}")
                run(f"create view {shadows}.{name} as {sql}")
            run(f"set search_path = {literal(','.join([f'{self._database}.main', *path]))}")
            yield
        finally:
            run(f"reset search_path; detach {shadows}")

    @property
    def _database(self) -> str:
        return self._connection.execute("select current_database()").fetchall()[0][0]

    def _count(self, sql: str) -> int:
        return self._connection.execute(f"select count(*) from ({sql})").fetchall()[0][0]

    def _too_many(self, inputs: dict[str, Input], keys: Range) -> str:
        rows, name = max((self._count(each.within(keys)), name) for name, each in inputs.items())
        which = f"is {keys.sample[0]}" if keys.sample else "is null"
        return f"{name} has {rows:,} rows in the slice where {inputs[name].key} {which}, and it cannot be halved."


def _with_ephemerals(select: Select, sql: str, instead: dict[str, str]) -> str:
    """As on Spark, an ephemeral model is read anew wherever it is named, and only the columns that are needed there."""
    for each in select.ephemerals:
        body = f"({instead[each.name]})" if each.name in instead else each.cte.partition(" as ")[2]
        sql = sql.replace(each.cte, f" {CTE}{each.name} as not materialized {body}", 1)
    return sql

"""Runs a model on one slice of its inputs at a time, so that its memory does not depend on their size.

A model, ephemeral or not, names in `meta.sliced_by` a key for some of the relations that it reads, directly or through
other ephemeral models. It promises that rows with different keys have nothing to do with each other. Each such input
is dealt into one folder per slice by the hash of its key, and the model then runs once for each slice.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

import duckdb

from mwhistory.embedded.parquet import FOR_A_MOMENT, FOR_GOOD, copy, storable
from mwhistory.embedded.sql import literal, of_paths
from mwhistory.engine import Ephemeral, Select
from mwhistory.errors import Failure

# The widest model takes this much memory for each byte of raw input, and a slice gets a part of that.
MEMORY_PER_INPUT_BYTE = 12
# Each has a file open while its input is dealt. A slice that is too large for its folder is halved as it is read.
MOST_FOLDERS = 64
# Halving is of no use to a slice in which one key has this share of the rows.
SHARE_OF_A_GIANT = 0.9
CTE = "__dbt__cte__"
SHADOWS = "one_slice"


class Slice(NamedTuple):
    """The keys whose hash leaves this remainder."""

    remainder: int
    among: int

    def halves(self) -> list["Slice"]:
        return [Slice(self.remainder, 2 * self.among), Slice(self.remainder + self.among, 2 * self.among)]


class Dealt(NamedTuple):
    """A relation's rows in files, by the hash of `key`."""

    folder: Path
    key: str | None

    def files(self, slice_folder: str = "*") -> str:
        found = self.folder.glob(f"*/slice={slice_folder}/*.parquet" if self.key else "part-*.parquet")
        return of_paths([self.folder / "columns.parquet", *sorted(found)])


def slices_for(input_bytes: int, memory: int) -> int:
    return 1 + input_bytes * MEMORY_PER_INPUT_BYTE // memory


def whole(select: Select) -> str:
    return _with_ephemerals(select, select.sql, {})


class Slicer:
    def __init__(self, connection: duckdb.DuckDBPyConnection, select: Select, slices: int, scratch: Path) -> None:
        self._connection = connection
        self._select = select
        self._folders = min(slices, MOST_FOLDERS)
        self._slices = self._folders * (slices // self._folders)
        self._scratch = scratch
        self._numbers = count()
        # The ephemeral models that were run ahead.
        self._stored: dict[str, Dealt] = {}
        self._steps = [each for each in select.ephemerals if each.sliced_by]
        self._steps_done = self._step_share = 0.0

    @property
    def share_done(self) -> float:
        return (self._steps_done + self._step_share) / (len(self._steps) + 1)

    def write(self, location: Path) -> None:
        try:
            for step in self._steps:
                self._stored[step.name] = self._store(step, self._key_wanted_of(step))
                self._steps_done, self._step_share = self._steps_done + 1, 0
            self._run(self._select.sql, self._select.sliced_by, Dealt(location, None), FOR_GOOD)
        finally:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _key_wanted_of(self, step: Ephemeral) -> str | None:
        readers: list[Ephemeral | Select] = [*self._steps, self._select]
        return next((each.sliced_by[step.name] for each in readers if step.name in each.sliced_by), None)

    def _store(self, step: Ephemeral, key: str | None) -> Dealt:
        return self._deal(self._sql_of(step.name), step.sliced_by, key)

    def _sql_of(self, ephemeral: str) -> str:
        return f"with {', '.join(each.cte for each in self._select.ephemerals)} select * from {CTE}{ephemeral}"

    def _deal(self, sql: str, sliced_by: dict[str, str], key: str | None) -> Dealt:
        dealt = Dealt(self._scratch / str(next(self._numbers)), key)
        dealt.folder.mkdir(parents=True)
        columns = storable(self._connection, self._with_stored(sql, {})).sql
        copy(self._connection, f"{columns} limit 0", dealt.folder / "columns.parquet", FOR_A_MOMENT)
        self._run(sql, sliced_by, dealt, FOR_A_MOMENT)
        return dealt

    def _run(self, sql: str, sliced_by: dict[str, str], target: Dealt, options: str) -> None:
        if not sliced_by:
            self._copy(self._with_stored(sql, {}), target, options)
            return
        inputs = {name: self._input(name, key) for each, key in sliced_by.items() for name in self._named(each)}
        waiting = [Slice(each, self._slices) for each in range(self._slices)]
        while waiting:
            piece = waiting.pop()
            rows = {name: self._rows_in(piece, each) for name, each in inputs.items()}
            try:
                with self._shadowed({name: each for name, each in rows.items() if "." in name}):
                    self._copy(self._with_stored(sql, rows), target, options)
                self._step_share += 1 / piece.among
            except duckdb.OutOfMemoryException:
                self._require_several_keys(rows, inputs)
                waiting += piece.halves()
        for each in inputs.values():
            if each not in self._stored.values():
                shutil.rmtree(each.folder)

    def _named(self, name: str) -> list[str]:
        """An ephemeral model's name, or the qualified names under which the query reads a relation."""
        if any(each.name == name for each in self._select.ephemerals):
            return [name]
        known = self._connection.execute(
            "select table_schema || '.' || table_name from information_schema.tables where table_name = ?", [name]
        )
        if found := [each for (each,) in known.fetchall() if each in self._select.sql]:
            return found
        raise Failure(f"`sliced_by` names {name}, which the model does not read. Name a model or a source that it does.")

    def _input(self, name: str, key: str) -> Dealt:
        if name in self._stored and self._stored[name].key == key:
            return self._stored[name]
        return self._deal(f"select * from {name}" if "." in name else self._sql_of(name), {}, key)

    def _rows_in(self, piece: Slice, dealt: Dealt) -> str:
        files = dealt.files(str(piece.remainder % self._folders))
        is_whole_folder = piece.among == self._folders
        return files if is_whole_folder else f"{files} where {_hash(dealt.key)} % {piece.among} = {piece.remainder}"

    def _with_stored(self, sql: str, slices: dict[str, str]) -> str:
        return _with_ephemerals(self._select, sql, {name: each.files() for name, each in self._stored.items()} | slices)

    def _copy(self, sql: str, target: Dealt, options: str) -> None:
        sql, name = storable(self._connection, sql).sql, f"part-{next(self._numbers)}"
        if target.key:
            sql = f"select *, {_hash(target.key)} % {self._folders} as slice from ({sql})"
            copy(self._connection, sql, target.folder / name, f"{options}, partition_by (slice)")
        else:
            copy(self._connection, sql, target.folder / f"{name}.parquet", options)

    @contextmanager
    def _shadowed(self, queries: dict[str, str]) -> Iterator[None]:
        """On this connection, each of these relations is what its query gives."""
        run = self._connection.execute
        ((database,),) = run("select current_database()").fetchall()
        schemas = sorted({name.partition(".")[0] for name in queries})
        path = [f"{database}.main", *(f"{catalog}.{each}" for catalog in (SHADOWS, database) for each in schemas)]
        run(f"attach ':memory:' as {SHADOWS}")
        try:
            for name, sql in queries.items():
                run(f"create schema if not exists {SHADOWS}.{name.partition('.')[0]}")
                run(f"create view {SHADOWS}.{name} as {sql}")
            run(f"set search_path = {literal(','.join(path))}")
            yield
        finally:
            run(f"reset search_path; detach {SHADOWS}")

    def _require_several_keys(self, rows: dict[str, str], inputs: dict[str, Dealt]) -> None:
        keys = " union all ".join(f"select cast({inputs[name].key} as varchar) as key from ({rows[name]})" for name in rows)
        ((key, most, total),) = self._connection.execute(f"""
            select arg_max_null(key, size), max(size), sum(size) from (select key, count(*) as size from ({keys}) group by key)
        """).fetchall()
        if not total or most >= SHARE_OF_A_GIANT * total:
            name, dealt = next(iter(inputs.items()))
            raise duckdb.OutOfMemoryException(f"{most or 0:,} rows of {name} have {key} as their {dealt.key}.")


def _hash(key: str | None) -> str:
    """Equal keys of different types get one hash."""
    return f"hash(cast({key} as varchar))"


def _with_ephemerals(select: Select, sql: str, instead: dict[str, str]) -> str:
    """As on Spark, an ephemeral model is read anew wherever it is named, and only the columns that are needed there."""
    for each in select.ephemerals:
        own = each.cte.partition(" as ")[2]
        body = f"({instead[each.name]})" if each.name in instead else own
        sql = sql.replace(each.cte, f" {CTE}{each.name} as not materialized {body}", 1)
    return sql

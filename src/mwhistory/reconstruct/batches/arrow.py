"""Rows in and out of Arrow batches, for tables that hold several kinds of row."""

import gc
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

TYPES = {
    "int": pa.int32(),
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "string": pa.string(),
    "array<string>": pa.list_(pa.string()),
    "array<bigint>": pa.list_(pa.int64()),
    "map<string,string>": pa.map_(pa.string(), pa.string()),
}
BATCH_ROWS = 20_000

Row = tuple[Any, ...]
RowsByKind = dict[str, list[Row]]


def collect_garbage_rarely() -> None:
    """With so many small objects, looking for garbage as often as Python does takes longer than the work."""
    gc.set_threshold(200_000, 5, 50)


def schema_of(definitions: str) -> pa.Schema:
    """From `name type, name type`."""
    return pa.schema((name, TYPES[kind]) for name, kind in map(str.split, definitions.split(", ")))


def values(array: pa.Array) -> list[Any]:
    """As `to_pylist`, but through NumPy, which is several times faster."""
    if pa.types.is_nested(array.type):
        return array.to_pylist()
    if not array.null_count or not pa.types.is_integer(array.type):
        return array.to_numpy(zero_copy_only=False).tolist()
    numbers = array.fill_null(0).to_numpy().astype(object)
    numbers[array.is_null().to_numpy(zero_copy_only=False)] = None
    return numbers.tolist()


def rows(batch: pa.RecordBatch, names: Iterable[str]) -> Iterator[Row]:
    return zip(*(values(batch[name]) for name in names), strict=True)


def by_component(
    batches: Iterable[pa.RecordBatch],
    inputs: dict[str, str],
    outputs: dict[str, str],
    schema: pa.Schema,
    reconstruct: Callable[[RowsByKind], RowsByKind],
    require_room: Callable[[str, RowsByKind], None] = lambda wiki, rows: None,
) -> Iterator[pa.RecordBatch]:
    """Call `reconstruct` on each component of batches that are sorted by component and wiki.

    `inputs` and `outputs` give the columns of each kind of row, in the order of its tuples.
    """
    collect_garbage_rarely()
    results: defaultdict[str, list[Row]] = defaultdict(list)
    for wiki, component in _components(batches, inputs, require_room):
        for kind, found in reconstruct(component).items():
            results[kind] += [(kind, wiki, *row) for row in found]
            if len(results[kind]) >= BATCH_ROWS:
                full = results.pop(kind)
                yield from (
                    _batch(schema, outputs[kind], full[at : at + 2 * BATCH_ROWS])
                    for at in range(0, len(full), 2 * BATCH_ROWS)
                )
    yield from (_batch(schema, outputs[kind], found) for kind, found in results.items() if found)


def _components(
    batches: Iterable[pa.RecordBatch], inputs: dict[str, str], require_room: Callable[[str, RowsByKind], None]
) -> Iterator[tuple[str, RowsByKind]]:
    waiting: defaultdict[Row, RowsByKind] = defaultdict(lambda: {kind: [] for kind in inputs})
    for batch in filter(len, batches):
        for kind, names in inputs.items():
            part = batch.filter(pc.equal(batch["row_kind"], kind))
            keyed = zip(rows(part, ["wiki_db", "component"]), rows(part, names.split()), strict=True)
            for key, group in groupby(keyed, itemgetter(0)):
                waiting[key][kind] += map(itemgetter(1), group)
        unfinished = batch["wiki_db"][-1].as_py(), batch["component"][-1].as_py()
        require_room(unfinished[0], waiting[unfinished])
        yield from ((key[0], waiting.pop(key)) for key in list(waiting) if key != unfinished)
    yield from ((key[0], component) for key, component in waiting.items())


def _batch(schema: pa.Schema, names: str, found: list[Row]) -> pa.RecordBatch:
    columns = dict(zip(["row_kind", "wiki_db", *names.split()], zip(*found, strict=True), strict=True))
    arrays = [
        pa.array(columns[each.name], each.type) if each.name in columns else pa.nulls(len(found), each.type)
        for each in schema
    ]
    return pa.record_batch(arrays, schema=schema)

"""Rows in and out of Arrow batches, for tables that hold several kinds of row."""

import gc
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise, repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.mediawiki.logs.events import Restriction
from mwhistory.mediawiki.namespaces import Title

TYPES = {
    "int": pa.int32(),
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "string": pa.string(),
    "array<string>": pa.list_(pa.string()),
    "array<bigint>": pa.list_(pa.int64()),
    "map<string,string>": pa.map_(pa.string(), pa.string()),
    "array<restriction>": pa.list_(
        pa.struct(zip(Restriction._fields, [pa.string(), pa.string(), pa.bool_(), pa.int64(), pa.bool_()], strict=True))
    ),
}
BATCH_ROWS = 40_000

Row = tuple[Any, ...]
ByKind = dict[str, list[Any]]
TupleT = TypeVar("TupleT", bound=tuple)


class Input(NamedTuple):
    """How rows of one kind become objects. In `order`, so that no result depends on how an engine brings them."""

    order: str
    make: Callable[[pa.RecordBatch], Iterable[Any]]


def collect_garbage_rarely() -> None:
    """With so many small objects, looking for garbage as often as Python does takes longer than the work."""
    gc.set_threshold(200_000, 5, 50)


def schema_of(definitions: str) -> pa.Schema:
    """From `name type, name type`."""
    return pa.schema((name, TYPES[kind]) for name, kind in map(str.split, definitions.split(", ")))


def values(array: pa.Array) -> list[Any]:
    """As `to_pylist`, but through NumPy, which is several times faster."""
    if pa.types.is_list(array.type):
        items, sizes = iter(values(array.flatten())), values(array.value_lengths())
        return [None if size is None else list(islice(items, size)) for size in sizes]
    if pa.types.is_nested(array.type):
        return array.to_pylist()
    if not array.null_count or not pa.types.is_integer(array.type):
        return array.to_numpy(zero_copy_only=False).tolist()
    numbers = array.fill_null(0).to_numpy().astype(object)
    numbers[array.is_null().to_numpy(zero_copy_only=False)] = None
    return numbers.tolist()


def columns(batch: pa.RecordBatch, names: str) -> list[list[Any]]:
    return [values(batch[name]) for name in names.split()]


def tuples(kind: type[TupleT], batch: pa.RecordBatch, names: str) -> Iterator[TupleT]:
    """A named tuple for each row. This way runs no Python code for each."""
    return map(tuple.__new__, repeat(kind), zip(*columns(batch, names), strict=True))


def titles(rows: pa.RecordBatch, namespace: str, text: str) -> list[Title | None]:
    """None for a row that has none."""
    has_one = rows[text].is_valid()
    found = tuples(Title, rows.select([namespace, text]).filter(has_one), f"{namespace} {text}")
    return [next(found) if each else None for each in values(has_one)]


def by_component(
    batches: Iterable[pa.RecordBatch],
    inputs: dict[str, Input],
    outputs: dict[str, str],
    schema: pa.Schema,
    reconstruct: Callable[[ByKind], ByKind],
    cut: Callable[[pa.RecordBatch], Iterable[pa.RecordBatch]] = lambda batch: [batch],
) -> Iterator[pa.RecordBatch]:
    """Call `reconstruct` on each component of batches that are sorted by component.

    `outputs` gives the columns of each kind of row that it returns, in the order of its tuples. `cut` may divide
    components further, by a column `part`.
    """
    collect_garbage_rarely()
    for batch in chain.from_iterable(map(cut, whole_components(batches))):
        found: ByKind = {kind: [] for kind in outputs}
        keys: dict[str, list[int]] = {kind: [] for kind in outputs}
        wikis, components, shares = _components(batch, inputs)
        for number, evidence in enumerate(shares):
            for kind, results in reconstruct(evidence).items():
                found[kind] += results
                keys[kind] += repeat(number, len(results))
        for kind, names in outputs.items():
            for at in range(0, len(found[kind]), BATCH_ROWS):
                numbers, rows = pa.array(keys[kind][at : at + BATCH_ROWS]), found[kind][at : at + BATCH_ROWS]
                common = {
                    "row_kind": pa.repeat(kind, len(rows)),
                    "wiki_db": wikis.take(numbers),
                    "component": components.take(numbers),
                }
                yield _batch(schema, common, names, rows)


def whole_components(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    unfinished: list[pa.RecordBatch] = []
    for batch in filter(len, batches):
        components = batch["component"].to_numpy()
        begins_at = int(np.argmax(components == components[-1]))
        if begins_at or (unfinished and unfinished[-1]["component"][0].as_py() != components[-1]):
            whole, unfinished = pa.concat_batches([*unfinished, batch[:begins_at]]), []
            yield whole
        unfinished.append(batch[begins_at:])
    if unfinished:
        yield pa.concat_batches(unfinished)


def _components(batch: pa.RecordBatch, inputs: dict[str, Input]) -> tuple[pa.Array, pa.Array, Iterator[ByKind]]:
    """Each component's wiki, number and evidence. Those of two wikis stay apart, even with one number by chance."""
    wikis = batch["wiki_db"].dictionary_encode()
    components = np.unique(
        batch["part" if "part" in batch.schema.names else "component"].to_numpy(), return_inverse=True
    )[1]
    keys, firsts, numbers = np.unique(
        components * len(wikis.dictionary) + wikis.indices.to_numpy(), return_index=True, return_inverse=True
    )
    batch = batch.append_column("number", pa.array(numbers))
    shares = []
    for kind, (order, make) in inputs.items():
        rows = batch.filter(pc.equal(batch["row_kind"], kind)).sort_by(
            [(name, "ascending") for name in ["number", *order.split()]]
        )
        objects, bounds = list(make(rows)), np.searchsorted(rows["number"].to_numpy(), np.arange(len(keys) + 1))
        shares.append([objects[start:end] for start, end in pairwise(bounds.tolist())])
    evidence = (dict(zip(inputs, each, strict=True)) for each in zip(*shares, strict=True))
    return batch["wiki_db"].take(firsts), batch["component"].take(firsts), evidence


def _batch(schema: pa.Schema, common: dict[str, pa.Array], names: str, found: list[Row]) -> pa.RecordBatch:
    given = zip(names.split(), zip(*found, strict=True), strict=True)
    arrays = common | {name: pa.array(column, schema.field(name).type) for name, column in given}
    return pa.record_batch([arrays.get(each.name, pa.nulls(len(found), each.type)) for each in schema], schema=schema)


def applied(
    function: Callable[[Iterable[pa.RecordBatch]], Iterator[pa.RecordBatch]], chunk: pa.RecordBatch
) -> list[pa.RecordBatch]:
    return list(function([chunk]))

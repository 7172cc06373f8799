"""Connected components of as many edges as one process holds. A component is named by its smallest vertex."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

BATCH_ROWS = 100_000
STARS = pa.schema({"vertex": pa.int64(), "component": pa.int64()})


def contract(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not (ends := [np.stack([each["src"].to_numpy(), each["dst"].to_numpy()]) for each in batches if len(each)]):
        return
    index = np.hstack(ends).ravel()
    del ends
    # As np.unique with its inverse, in half the memory.
    order = np.argsort(index)
    vertices = index[order]
    is_new = np.concatenate([[True], vertices[1:] != vertices[:-1]])
    vertices, index = vertices[is_new], np.empty(len(order), np.int32)
    index[order] = np.cumsum(is_new, dtype=np.int32) - 1
    del order, is_new
    rows, columns = index.reshape(2, -1)
    matrix = coo_array((np.ones(len(rows), bool), (rows, columns)), shape=(len(vertices), len(vertices)))
    count, labels = connected_components(matrix, directed=False)
    smallest = np.full(count, np.iinfo(np.int64).max)
    np.minimum.at(smallest, labels, vertices)
    for at in range(0, len(vertices), BATCH_ROWS):
        part = slice(at, at + BATCH_ROWS)
        yield pa.record_batch([vertices[part], smallest[labels[part]]], schema=STARS)

"""Connected components of as many edges as one process holds. A component is named by its smallest vertex."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

STARS = pa.schema({"vertex": pa.int64(), "component": pa.int64()})


def contract(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not (ends := [np.stack([each["src"].to_numpy(), each["dst"].to_numpy()]) for each in batches if len(each)]):
        return
    vertices, index = np.unique(np.hstack(ends), return_inverse=True)
    rows, columns = index.reshape(2, -1)
    matrix = coo_array((np.ones(len(rows), bool), (rows, columns)), shape=(len(vertices), len(vertices)))
    _, labels = connected_components(matrix, directed=False)
    _, smallest = np.unique(labels, return_index=True)
    yield pa.record_batch([vertices, vertices[smallest[labels]]], schema=STARS)

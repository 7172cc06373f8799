"""Connected components of a graph whose vertices are longs. A component is named by its smallest vertex."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

EDGES_PER_TASK = 2_000_000
STARS = "id bigint, component bigint"


def on_graphframes(edges: DataFrame, edges_per_task: int = EDGES_PER_TASK) -> DataFrame:
    """Each task first contracts its share of the edges to stars, so that a chain of moves costs no rounds."""
    from graphframes import GraphFrame

    edges = edges.persist()
    tasks = -(-edges.count() // edges_per_task) or 1
    contracted = edges.repartition(tasks).mapInArrow(_contract, STARS).checkpoint()
    edges.unpersist()
    links = contracted.where("id <> component").selectExpr("id as src", "component as dst")
    vertices = contracted.select("id")
    graph = GraphFrame(vertices if tasks == 1 else vertices.distinct(), links)
    # Pregel takes a round for each step across a component, and the stars of one task are two steps wide.
    # Those of several can chain up again, which the two-phase algorithm resolves in logarithmic rounds.
    algorithm = "graphx" if tasks == 1 else "two_phase"
    return graph.connectedComponents(algorithm, broadcastThreshold=-1).select("id", "component")


def on_scipy(edges: DataFrame) -> DataFrame:
    """The same, with the whole graph in one task."""
    return edges.repartition(1).mapInArrow(_contract, STARS)


def _contract(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not (ends := [np.stack([batch["src"].to_numpy(), batch["dst"].to_numpy()]) for batch in batches]):
        return
    vertices, index = np.unique(np.hstack(ends), return_inverse=True)
    rows, columns = index.reshape(2, -1)
    matrix = coo_array((np.ones(len(rows), bool), (rows, columns)), shape=(len(vertices), len(vertices)))
    _, labels = connected_components(matrix, directed=False)
    _, smallest = np.unique(labels, return_index=True)
    yield pa.record_batch({"id": vertices, "component": vertices[smallest[labels]]})

"""Connected components on a cluster: SciPy within each task, and GraphFrames across them."""

from pyspark.sql import DataFrame

from mwhistory.graphs import contract

EDGES_PER_TASK = 2_000_000
STARS = "vertex bigint, component bigint"


def on_graphframes(edges: DataFrame, edges_per_task: int = EDGES_PER_TASK) -> DataFrame:
    """Each task first contracts its share of the edges to stars, so that a chain of moves costs no rounds."""
    from graphframes import GraphFrame

    edges = edges.persist()
    tasks = -(-edges.count() // edges_per_task) or 1
    contracted = edges.repartition(tasks).mapInArrow(contract, STARS).checkpoint()
    edges.unpersist()
    links = contracted.where("vertex <> component").selectExpr("vertex as src", "component as dst")
    vertices = contracted.selectExpr("vertex as id")
    graph = GraphFrame(vertices if tasks == 1 else vertices.distinct(), links)
    # Pregel takes a round for each step across a component, and the stars of one task are two steps wide.
    # Those of several can chain up again, which the two-phase algorithm resolves in logarithmic rounds.
    algorithm = "graphx" if tasks == 1 else "two_phase"
    return graph.connectedComponents(algorithm, broadcastThreshold=-1).selectExpr("id as vertex", "component")


def on_scipy(edges: DataFrame) -> DataFrame:
    """The same, with the whole graph in one task."""
    return edges.repartition(1).mapInArrow(contract, STARS)

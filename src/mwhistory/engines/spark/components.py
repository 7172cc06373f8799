"""Connected components on a cluster: SciPy within each task, and GraphFrames for what that leaves undecided."""

from pyspark.sql import DataFrame, functions

from mwhistory.engines.graphs import contract

# A worker takes about 80 bytes for each.
EDGES_PER_TASK = 25_000_000
LOCAL_ROUNDS = 2
STARS = "vertex bigint, component bigint"


def on_graphframes(edges: DataFrame, edges_per_task: int = EDGES_PER_TASK) -> DataFrame:
    """No edge leaves its wiki, so a task that has all of a wiki decides it."""
    edges = (edges if "wiki_db" in edges.columns else edges.withColumn("wiki_db", functions.lit(""))).persist()
    sizes: dict[str, int] = dict(map(tuple, edges.groupBy("wiki_db").count().collect()))
    tasks = _packed({wiki: size for wiki, size in sizes.items() if size <= edges_per_task}, edges_per_task)
    is_packed = edges["wiki_db"].isin(list(tasks))
    task = functions.create_map(*(functions.lit(each) for pair in (tasks or {"": 0}).items() for each in pair))
    dealt = edges.where(is_packed).repartitionById(max(tasks.values(), default=0) + 1, task[edges["wiki_db"]])
    found = dealt.select("src", "dst").mapInArrow(contract, STARS)
    if too_many := sum(size for wiki, size in sizes.items() if wiki not in tasks):
        found = found.union(_across_tasks(edges.where(~is_packed).select("src", "dst"), too_many, edges_per_task))
    return found


def on_scipy(edges: DataFrame) -> DataFrame:
    """The same, with the whole graph in one task."""
    return edges.select("src", "dst").repartition(1).mapInArrow(contract, STARS)


def _packed(sizes: dict[str, int], edges_per_task: int) -> dict[str, int]:
    """Each wiki's task."""
    tasks, task, room = {}, 0, edges_per_task
    for wiki, size in sorted(sizes.items()):
        if size > room:
            task, room = task + 1, edges_per_task
        tasks[wiki], room = task, room - size
    return tasks


def _across_tasks(edges: DataFrame, size: int, edges_per_task: int, rounds: int = LOCAL_ROUNDS) -> DataFrame:
    """Each task contracts its share to stars. Undecided are only the centres of stars that have a vertex in common."""
    if size <= edges_per_task:
        return on_scipy(edges)
    if not rounds:
        return _in_rounds(edges)
    stars = edges.repartition(-(-size // edges_per_task)).mapInArrow(contract, STARS)
    centres = (
        stars.groupBy("vertex").agg(functions.expr("sort_array(collect_set(component))").alias("centres")).checkpoint()
    )
    links = centres.where("size(centres) > 1").selectExpr(
        "centres[0] as src", "explode(slice(centres, 2, size(centres))) as dst"
    )
    joined = _across_tasks(links, links.count(), edges_per_task, rounds - 1).withColumnRenamed("vertex", "centre")
    return (
        centres.selectExpr("vertex", "centres[0] as centre")
        .join(joined, "centre", "left")
        .selectExpr("vertex", "coalesce(component, centre) as component")
    )


def _in_rounds(edges: DataFrame) -> DataFrame:
    """The two-phase algorithm takes logarithmic rounds on a chain, where Pregel takes one for each step."""
    from graphframes import GraphFrame

    vertices = edges.selectExpr("explode(array(src, dst)) as id").distinct()
    found = GraphFrame(vertices, edges).connectedComponents("two_phase", broadcastThreshold=-1)
    return found.selectExpr("id as vertex", "component")

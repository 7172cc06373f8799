"""Finding components on Spark, against SciPy in one task: triples of titles, and one chain of 3,000."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pyspark.sql import DataFrame

from benchmarks.measure import require
from mwhistory.engines.interface import Target
from mwhistory.engines.spark import session
from mwhistory.engines.spark.components import on_graphframes, on_scipy
from mwhistory.home.folder import Home

CHAIN = 3_000


def graph(folder: Path) -> None:
    spark = session.start(Home(folder), Target(parameters={"spark.master": "local[*]"}), input_bytes=200 << 20)
    spark.sparkContext.setCheckpointDir(str(folder / "checkpoints"))

    def timed(name: str, size: int, find: Callable[[DataFrame], DataFrame]) -> tuple[float, object]:
        if not (edges := folder / f"edges{size}").exists():
            numbers = spark.range(size * 3 // 2).where(f"id < {CHAIN} or id % 3 > 0")
            numbers.selectExpr("xxhash64(id) as src", "xxhash64(id - 1) as dst").write.parquet(str(edges))
        start = time.perf_counter()
        find(spark.read.parquet(str(edges))).write.parquet(str(folder / "found"), "overwrite")
        seconds = time.perf_counter() - start
        digest = spark.read.parquet(str(folder / "found")).selectExpr("count(*)", "bit_xor(xxhash64(*))").first()
        spark.catalog.clearCache()
        if name:
            print(f"  {size:>12,} edges, {name:<26}{seconds:7.1f} s", flush=True)
        return seconds, digest

    print("\nComponents on Spark")
    timed("", 100_000, on_graphframes)
    scipy, small = timed("SciPy in one task", 2_300_000, on_scipy), timed("as built", 2_300_000, on_graphframes)
    split = timed("forced into four tasks", 2_300_000, partial(on_graphframes, edges_per_task=600_000))
    large, reference = timed("as built", 20_000_000, on_graphframes), timed("SciPy in one task", 20_000_000, on_scipy)
    print(f"  ratio to SciPy: {small[0] / scipy[0]:.2f}; of 20 million to 2.3: {large[0] / small[0]:.2f}")
    spark.stop()
    require([small[1], split[1], large[1]], [scipy[1], scipy[1], reference[1]], "digests of the components")

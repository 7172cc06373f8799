"""Uses the idle core while dbt starts, to load what the first models would wait for."""

from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

QUERY = "select id, string(id) as text, lag(id) over (partition by id order by id) as before from range(0, 2, 1, 2)"


def warm_up(spark: SparkSession, scratch: Path) -> None:
    # Whatever goes wrong here goes wrong again in a model, which reports it.
    with suppress(Exception):
        own = spark.newSession()
        own.conf.set("spark.sql.shuffle.partitions", "1")
        own.sql(QUERY).write.parquet(str(scratch / "warm-up"))
        own.range(0, 2, 1, 2).mapInArrow(_import_all, "id bigint").collect()


def _import_all(batches: Iterable[Any]) -> Iterable[Any]:
    for module in (
        "mwhistory.reconstruct.batches.logs",
        "mwhistory.reconstruct.batches.pages",
        "mwhistory.reconstruct.batches.users",
        "scipy.sparse.csgraph",
    ):
        import_module(module)
    return batches

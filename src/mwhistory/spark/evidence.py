"""Brings all that is known of a component to one task."""

from functools import reduce

from pyspark.sql import DataFrame, functions


def sorted_by_component(**by_kind: DataFrame) -> DataFrame:
    """One table of all kinds of row, told apart by `row_kind`."""
    parts = [rows.withColumn("row_kind", functions.lit(kind)) for kind, rows in by_kind.items()]
    evidence = reduce(lambda one, other: one.unionByName(other, allowMissingColumns=True), parts)
    return evidence.repartition("component").sortWithinPartitions("component", "wiki_db")

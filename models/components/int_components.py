"""One row per title or name that is linked to another, with its connected component."""

from typing import Any

from pyspark.sql import DataFrame, SparkSession

from mwhistory.spark import components, jars


def model(dbt: Any, session: SparkSession) -> DataFrame:
    dbt.config(materialized="table")
    edges = dbt.ref("int_edges")
    found = components.on_graphframes(edges) if jars.resolve(jars.GRAPHFRAMES) else components.on_scipy(edges)
    return found.withColumnRenamed("id", "vertex")

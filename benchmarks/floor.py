"""The yardstick: Spark reads all revisions, joins their authors, summaries and pages, ranks them twice and writes them.

Any job that makes mediawiki_history must do at least that. Usage: floor.py LAYOUT OUT
"""

import sys
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession, Window, functions

from mwhistory.load.layout.files import latest_snapshot, table_folder

SETTINGS = {
    "spark.master": "local[*]",
    "spark.driver.memory": "8g",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": "8",
}
SHARED = ["parent_id", "timestamp", "minor_edit", "len", "actor", "comment_id"]


def run(root: Path, out: Path) -> None:
    spark = SparkSession.Builder().config(map=dict(SETTINGS)).getOrCreate()

    def table(name: str) -> DataFrame:
        return spark.read.parquet(table_folder(root, name, latest_snapshot(str(root))))

    def revisions(name: str, prefix: str, key: str, page: str) -> DataFrame:
        return table(name).selectExpr(
            "wiki_db", f"{key} as id", f"{page} as page_id", *(f"{prefix}_{each} as {each}" for each in SHARED)
        )

    rows = revisions("revision", "rev", "rev_id", "rev_page").union(
        revisions("archive", "ar", "ar_rev_id", "ar_page_id")
    )
    rows = rows.join(table("actor").withColumnRenamed("actor_id", "actor"), ["wiki_db", "actor"], "left")
    rows = rows.join(table("comment"), ["wiki_db", "comment_id"], "left")
    rows = rows.join(
        table("page").select("wiki_db", "page_id", "page_namespace", "page_title"), ["wiki_db", "page_id"], "left"
    )
    for key in ("page_id", "actor"):
        rows = rows.withColumn(
            f"{key}_rank", functions.row_number().over(Window.partitionBy("wiki_db", key).orderBy("timestamp", "id"))
        )
    rows.write.parquet(str(out))
    spark.stop()


if __name__ == "__main__":
    run(*map(Path, sys.argv[1:]))

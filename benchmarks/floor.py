"""The yardstick: reads all revisions, joins their authors, summaries and pages, ranks them twice and writes them.

Any job that makes mediawiki_history must do at least that. Usage: floor.py embedded|local LAYOUT OUT

It imports nothing of mwhistory, which would flatter the ratios.
"""

import sys
from pathlib import Path

SPARK_SETTINGS = {
    "spark.master": "local[*]",
    "spark.driver.memory": "8g",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": "8",
}
TABLES = ["revision", "archive", "actor", "comment", "page"]
SHARED = ["parent_id", "timestamp", "minor_edit", "len", "comment_id"]


def revisions(table: str, prefix: str, key: str, page: str) -> str:
    shared = ", ".join(f"{prefix}_{each} as {each}" for each in SHARED)
    return f"select wiki_db, {key} as id, {page} as page_id, {prefix}_actor as actor_id, {shared} from {table}"


JOB = f"""
    select
        wiki_db, id, page_id, {", ".join(SHARED[:-1])}, actor_user, actor_name, comment_text,
        page_namespace, page_title,
        row_number() over (partition by wiki_db, page_id order by timestamp, id) as rank_on_page,
        row_number() over (partition by wiki_db, actor_id order by timestamp, id) as rank_of_actor
    from (
        {revisions("revision", "rev", "rev_id", "rev_page")}
        union all {revisions("archive", "ar", "ar_rev_id", "ar_page_id")}
    )
    left join actor using (wiki_db, actor_id)
    left join comment using (wiki_db, comment_id)
    left join page using (wiki_db, page_id)
"""


def with_spark(tables: dict[str, Path], out: str) -> None:
    from pyspark.sql import SparkSession

    spark = SparkSession.Builder().config(map=dict(SPARK_SETTINGS)).getOrCreate()
    for name, folder in tables.items():
        spark.read.parquet(str(folder)).createTempView(name)
    spark.sql(JOB).write.parquet(out)
    spark.stop()


def with_duckdb(tables: dict[str, Path], out: str) -> None:
    import duckdb

    db = duckdb.connect(config={"memory_limit": "8gb", "preserve_insertion_order": False})
    for name, folder in tables.items():
        db.read_parquet(f"{folder}/*/*", hive_partitioning=True).create_view(name)
    db.sql(JOB).write_parquet(out, compression="zstd")


if __name__ == "__main__":
    target, layout, out = sys.argv[1:]
    run = with_duckdb if target == "embedded" else with_spark
    run({name: max(Path(layout).glob(f"*/tables/{name}/snapshot=*")) for name in TABLES}, out)

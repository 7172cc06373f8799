"""Settings of Spark and of its JVM, by the size of the input."""

import os
import sys
from pathlib import Path

import pyspark

from mwhistory.system.processes import usable_cores

# Below this much raw data, compiling and planning cost more than running does.
SMALL_INPUT_BYTES = 8 << 20
INPUT_BYTES_PER_PARTITION = 16 << 20
# Below this, a stage is over about when the optimising compiler has done its loop, which takes half a second.
SHORT_STAGE_BYTES_PER_CORE = 100 << 20
STAGE_LOOP = "org/apache/spark/sql/catalyst/expressions/GeneratedClass*.processNext"
ONLY_PLANNING = """
    scala/collection/immutable/ scala/collection/mutable/ scala/reflect/ scala/util/ org/codehaus/ org/antlr/ py4j/
    org/apache/derby/ org/datanucleus/ org/apache/hadoop/hive/ org/apache/hadoop/conf/ org/apache/xbean/
    jdk/internal/org/ java/io/Object org/apache/spark/sql/catalyst/trees/ org/apache/spark/sql/catalyst/plans/
    org/apache/spark/sql/catalyst/analysis/ org/apache/spark/sql/catalyst/optimizer/
    org/apache/spark/sql/catalyst/rules/ org/apache/spark/scheduler/
"""
MOST_USED_JARS = "spark-catalyst scala-library spark-sql spark-core spark-common hadoop-client parquet scala-reflect"
ALWAYS = {
    # Joins on a page and more then reuse a shuffle by page.
    "spark.sql.requireAllClusterKeysForCoPartition": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    # Every wiki is read anyway, and each join on wiki_db would double the plan.
    "spark.sql.optimizer.dynamicPartitionPruning.enabled": "false",
    "spark.sql.parquet.compression.codec": "zstd",
    "parquet.compression.codec.zstd.level": "1",
    # Rows are in no order that statistics could prune by.
    "parquet.column.statistics.enabled": "false",
    "parquet.size.statistics.enabled": "false",
    # The dictionaries of all of a wide table's columns then fit the processor's cache.
    "parquet.dictionary.page.size": str(128 << 10),
    # Otherwise each statement is parsed twice, first in search of parameters.
    "spark.sql.legacy.parameterSubstitution.constantsOnly": "true",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.maxPlanStringLength": "2000",
    # Otherwise the size of an Arrow batch is added up anew for each row.
    "spark.sql.execution.arrow.maxBytesPerBatch": str(2**31 - 1),
    "spark.sql.codegen.aggregate.map.twolevel.enabled": "false",
    # The JVM does not compile a longer method.
    "spark.sql.codegen.hugeMethodLimit": "8000",
    "spark.sql.join.preferSortMergeJoin": "false",
    "spark.sql.adaptive.maxShuffledHashJoinLocalMapThreshold": "64m",
}


def sql_settings(input_bytes: int, cores: int) -> dict[str, str]:
    is_small = input_bytes < SMALL_INPUT_BYTES
    return ALWAYS | {
        "spark.sql.shuffle.partitions": str(
            1 if is_small else cores * max(2, input_bytes // INPUT_BYTES_PER_PARTITION // cores)
        ),
        # Merging a few partitions into fewer leaves cores idle at the end of a stage.
        "spark.sql.adaptive.advisoryPartitionSizeInBytes": str(min(16 << 20, input_bytes // (16 * cores) + 1)),
        "spark.sql.adaptive.enabled": str(not is_small),
        "spark.sql.codegen.wholeStage": str(not is_small),
        "spark.sql.codegen.factoryMode": "NO_CODEGEN" if is_small else "FALLBACK",
        # Before a query runs, sizes are those of compressed files. Afterwards they are the rows' own.
        "spark.sql.autoBroadcastJoinThreshold": "-1" if is_small else "5m",
        "spark.sql.adaptive.autoBroadcastJoinThreshold": "10m",
        "spark.sql.files.minPartitionNum": str(1 if is_small else cores),
        "spark.sql.leafNodeDefaultParallelism": str(1 if is_small else cores),
    }


def jit_directives(input_bytes: int) -> list[dict]:
    """On few cores the optimising compiler competes with the tasks, so it is kept from code that only plans."""
    left_out = [f"{prefix}*.*" for prefix in ONLY_PLANNING.split()]
    if input_bytes < SHORT_STAGE_BYTES_PER_CORE * usable_cores():
        left_out.append(STAGE_LOOP)
    return [{"match": left_out, "c2": {"Exclude": True}}]


def jit_options(input_bytes: int, directives: Path) -> list[str]:
    options = [
        "-XX:+UnlockDiagnosticVMOptions",
        # Only Spark's own JARs and two from Maven are loaded, and verifying them takes seconds.
        "-XX:-BytecodeVerificationRemote",
        "-XX:ReservedCodeCacheSize=256m",
        "-XX:MetaspaceSize=512m",
        "-XX:SweeperThreshold=20",
    ]
    options += ["-XX:+UseTransparentHugePages"] if sys.platform == "linux" else []
    if input_bytes < SMALL_INPUT_BYTES:
        return [*options, "-XX:TieredStopAtLevel=1", "-XX:InitialRAMPercentage=5"]
    return [
        *options,
        f"-XX:CompilerDirectivesFile={directives}",
        "-XX:-DisplayVMOutput",
        "-XX:InitialRAMPercentage=25",
        # Only code that runs for each row gets this hot.
        "-XX:Tier4InvocationThreshold=50000",
        "-XX:Tier4MinInvocationThreshold=6000",
        "-XX:Tier4CompileThreshold=100000",
        "-XX:Tier4BackEdgeThreshold=150000",
        "-XX:MaxInlineLevel=9",
        "-XX:FreqInlineSize=120",
        "-XX:InlineSmallCode=1000",
        "-XX:LoopOptsCount=5",
    ]


def most_used_jars() -> list[str]:
    """Java looks for each class in one JAR after another, so these go before Spark's other 250."""
    folder = Path(os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent, "jars")
    return [str(jar) for name in MOST_USED_JARS.split() for jar in sorted(folder.glob(f"{name}*.jar"))]

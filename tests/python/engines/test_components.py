import os

import pytest

from mwhistory.engines.interface import Target
from mwhistory.engines.spark import components, jars, session
from mwhistory.home.folder import Home


@pytest.fixture
def spark(java, tmp_path):
    if not jars.resolve(jars.GRAPHFRAMES):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the GraphFrames JAR cannot be fetched")
    spark = session.start(Home(tmp_path), Target(parameters={"spark.master": "local[2]"}), input_bytes=0)
    spark.sparkContext.setCheckpointDir(str(tmp_path / "checkpoints"))
    return spark


def test_graphframes_and_scipy_agree_also_across_tasks(spark):
    chains = spark.range(60).where("id % 20 > 0").selectExpr("xxhash64(id) as src", "xxhash64(id - 1) as dst")
    expected = sorted(components.on_scipy(chains).collect())
    assert (len(expected), len({row.component for row in expected})) == (60, 3)
    assert sorted(components.on_graphframes(chains).collect()) == expected
    wikis = chains.selectExpr("*", "'split' as wiki_db").union(
        spark.range(6).selectExpr("id * 2 as src", "id * 2 + 1 as dst", "string(id % 3) as wiki_db")
    )
    assert sorted(components.on_graphframes(wikis, edges_per_task=5).collect()) == sorted(
        components.on_scipy(wikis).collect()
    )
    assert sorted(components.on_graphframes(chains, edges_per_task=40).collect()) == expected
    assert components.on_graphframes(chains.limit(0)).collect() == []

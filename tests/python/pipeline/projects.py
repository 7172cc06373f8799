"""Builds in this process, so that all tests share one JVM."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from dbt.cli.main import dbtRunner
from fixtures import ROOT
from pyspark.sql import SparkSession

from mwhistory.build import build
from mwhistory.publish.publications import DATASETS, chosen_publication
from mwhistory.publish.reader import Published
from mwhistory.spark.warehouse import Warehouse

PROJECT = [
    "dbt_project.yml",
    "profiles.yml",
    "packages.yml",
    "selectors.yml",
    "models",
    "macros",
    "tests",
    "seeds",
    "analyses",
]


def built(home, snapshot=None, **options):
    return Published(home, build(home, snapshot, **options))


def latest(home):
    return Published(home, chosen_publication(home, None))


def all_rows(published):
    """Every row of every dataset, in an order of its own."""
    rows = {name: sorted(map(repr, published.execute(f"select * from {name}").fetchall())) for name in DATASETS}
    assert all(rows.values())
    return rows


def copy_project(folder):
    folder.mkdir(exist_ok=True)
    for name in PROJECT:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("python"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


@contextmanager
def plain_dbt(home, project):
    """`dbt` as typed at the root of a project. Spark stays open until the block ends."""

    def invoke(*arguments):
        return dbtRunner().invoke([*map(str, arguments)])

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MWHISTORY_HOME", os.fspath(home.root))
        patch.chdir(project)
        try:
            yield invoke
        finally:
            Warehouse.close()


def spark():
    return Warehouse._current.spark


def given(name, columns, rows):
    """Makes a view of these rows."""
    values = ", ".join(f"({', '.join('null' if each is None else repr(each) for each in row)})" for row in rows)
    spark().sql(f"select * from values {values} as rows ({columns})").createOrReplaceTempView(name)


def query(sql):
    """In a new thread, because Hive ties a thread to the first metastore that it saw."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(lambda: SparkSession.Builder().getOrCreate().sql(sql).collect()).result()


def statuses(result):
    return {each.node.name: str(each.status) for each in result.result}

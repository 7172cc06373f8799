"""Builds in this process, so that all tests share one JVM."""

import os
import shutil
from collections import Counter, namedtuple
from contextlib import contextmanager

import pyarrow as pa
import pytest
from dbt.cli.main import dbtRunner
from documented import record
from fixtures import ROOT

from mwhistory.building.run import build
from mwhistory.building.session import BuildSession
from mwhistory.home.publications import DATASETS, chosen_publication
from mwhistory.queries.published import Published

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
_parses = {}


def built(home, snapshot=None, **options):
    return Published(home, build(home, snapshot, **options))


def latest(home):
    return Published(home, chosen_publication(home, None))


def all_rows(published):
    """Every row of every dataset, in an order of its own."""
    rows = {name: sorted(map(repr, published.execute(published.rows_of(name)).fetchall())) for name in DATASETS}
    assert all(rows[name] for name in DATASETS[:4])
    return rows


def copy_project(folder, only=PROJECT):
    folder.mkdir(exist_ok=True)
    for name in only:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("python"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


@contextmanager
def plain_dbt(home, project, target="embedded"):
    """`dbt` as typed at the root of a project. The session stays open until the block ends."""

    def invoke(*arguments):
        """A copy of the project starts from the parse of an earlier copy, which dbt checks against its files."""
        parse = project / "target/partial_parse.msgpack"
        kind = target, sum(1 for _ in project.glob("models/*/"))
        if kind in _parses and not parse.exists():
            parse.parent.mkdir(exist_ok=True)
            parse.write_bytes(_parses[kind])
        record("dbt", *arguments)
        result = dbtRunner().invoke([*map(str, arguments)])
        if parse.exists() and not {"--vars", "--target"} & {*arguments}:
            _parses.setdefault(kind, parse.read_bytes())
        return result

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MWHISTORY_HOME", os.fspath(home.root))
        patch.setenv("MWHISTORY_TARGET", target)
        patch.chdir(project)
        try:
            yield invoke
        finally:
            BuildSession.close()


def given(name, columns, rows):
    """Lets queries read these rows as global_temp.<name>."""
    table = pa.table(dict(zip(columns.split(", "), map(list, zip(*rows, strict=True)), strict=True)))
    BuildSession.current.catalog.register(name, table)


def query(sql):
    """In the session that the last dbt command opened."""
    found = BuildSession.current.rows(sql)
    row = namedtuple("Row", found[0] if found else [], rename=True)
    return [row(*each.values()) for each in found]


def differences(one, other, parts=None):
    """The parts of two publications that differ in names, types or rows."""

    def content(published, part):
        rows = published.execute(published.rows_of(part)).fetchall()
        return published.execute(f"describe {published.rows_of(part)}").fetchall(), Counter(map(repr, rows))

    found = {}
    for part in parts or one.publication.parts:
        (columns, rows), (other_columns, other_rows) = content(one, part), content(other, part)
        assert rows
        if [each[:2] for each in columns] != [each[:2] for each in other_columns] or rows != other_rows:
            found[part] = (
                sorted(rows - other_rows)[:2],
                sorted(other_rows - rows)[:2],
                set(columns) ^ set(other_columns),
            )
    return found


def statuses(result):
    return {each.node.name: str(each.status) for each in result.result}

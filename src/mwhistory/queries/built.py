"""Adds to the readers' catalog all that dbt built in a home. Each is there by its own name and with its schema."""

import re
from functools import partial
from pathlib import Path

import duckdb
import pyarrow as pa

from mwhistory.building.input import BuildInput
from mwhistory.building.sources import Sources
from mwhistory.engines.embedded.sql import literal, of_files
from mwhistory.engines.interface import SOURCE_SCHEMA, Files
from mwhistory.home.load_records import published_loads
from mwhistory.home.publications import absolute, find_publication, publications_with
from mwhistory.home.tables import TableRegistry
from mwhistory.queries.project_sql import rendered
from mwhistory.queries.published import Published
from mwhistory.system.errors import BadInput
from mwhistory.system.scratch import Scratch

# The stages of a build, and the names that the views have in dbt. They can be queried, and are not listed.
STAGE = re.compile(r"(int|stg|candidate|guard|mwhistory)_")


def add_built_tables(published: Published) -> TableRegistry:
    """Ours keep their names, and a bare name means the home's own schema rather than that of a trial."""
    tables = TableRegistry(published.home)
    relations = sorted([*tables.built, *tables.views], key=lambda name: not tables.traits(name).is_trial)
    bare = {name.partition(".")[2]: f"from {name}" for name in relations} | tables.analyses
    published.listed += [name for name in bare if name not in published.listed and not STAGE.match(name)]
    published.unlisted += filter(STAGE.match, bare)
    published.definitions = {name: partial(str, sql) for name, sql in bare.items()} | published.definitions
    published.definitions |= {name: partial(_query_of, published, tables, name) for name in relations}
    published.definitions |= _SourceQueries(published).definitions()
    return tables


def _query_of(published: Published, tables: TableRegistry, name: str) -> str:
    home, view, (schema, _, table) = published.home, tables.views.get(name, {}), name.partition(".")
    if name in tables.built:
        return published.rows_in(absolute(home, tables.folder(name)), tables.traits(name).partitions)
    if "dataset" in view:
        return " union all by name ".join(
            f"select *, {literal(each.snapshot)} as snapshot "
            f"from ({published.rows_in(each.location(home, view['dataset']))})"
            for each in reversed(publications_with(home, view["dataset"]))
        )
    if view["engine"] != "spark":
        return view["sql"]
    if table.startswith("mwhistory_") and (own := table.removeprefix("mwhistory_")) in published.files:
        return f"from {own}"
    sql = rendered(published.files[table], schema=schema) if table in published.files else view["sql"]
    try:
        published.execute(f"describe {sql}")
    except duckdb.ProgrammingError as error:
        raise BadInput(
            f"The view {name} is in Spark's SQL ({str(error).splitlines()[0]}). Build it on the embedded engine, "
            "or make it a table."
        ) from None
    return sql


class _SourceQueries:
    """The sources of the published load. Where DuckDB may open no file later, they are copied."""

    def __init__(self, published: Published) -> None:
        home, publication = published.home, published.publication
        reference = find_publication(home, publication.reference) if publication.reference else None
        self._published = published
        self._sources = Sources(
            self, BuildInput(home, publication.snapshot, published_loads(home, publication.snapshot), reference, None)
        )
        self._sql = ""
        self.scratch = Path()

    def definitions(self) -> dict[str, partial[str]]:
        return {f"{SOURCE_SCHEMA}.{name}": partial(self._query_of, name) for name in self._sources.makers}

    def _query_of(self, name: str) -> str:
        self._published.db.execute(f"create schema if not exists {SOURCE_SCHEMA}")
        with Scratch() as self.scratch:
            self._sources.makers[name](name)
        return self._sql

    def show_files(self, name: str, schema: pa.Schema, files: list[Files]) -> None:
        self._sql = of_files(schema, files)
        if self._published.copies_sources or any(self.scratch.iterdir()):
            self._keep(name, self._published.db.sql(self._sql))

    def show_rows(self, name: str, rows: pa.Table) -> None:
        self._keep(name, self._published.db.from_arrow(rows))

    def _keep(self, name: str, rows: duckdb.DuckDBPyRelation) -> None:
        rows.create(f"{SOURCE_SCHEMA}.copy_of_{name}")
        self._sql = f"from {SOURCE_SCHEMA}.copy_of_{name}"

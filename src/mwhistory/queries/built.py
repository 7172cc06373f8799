"""All that dbt built in a home, beside a snapshot's datasets. Each is there by its own name and with its schema."""

from pathlib import Path

import duckdb
import pyarrow as pa

from mwhistory.building.input import BuildInput
from mwhistory.building.sources import Sources
from mwhistory.engines.embedded.sql import literal, of_files
from mwhistory.engines.interface import SOURCE_SCHEMA, Files
from mwhistory.engines.on_demand import OnDemand, qualified_names
from mwhistory.home.load_records import published_loads
from mwhistory.home.publications import absolute, find_publication, publications_with
from mwhistory.home.tables import Tables
from mwhistory.publish.reader import Published
from mwhistory.queries.catalog import LOOKUPS, Catalog
from mwhistory.queries.project_sql import rendered
from mwhistory.system.errors import BadInput
from mwhistory.system.scratch import Scratch


class HomeCatalog(Catalog):
    """Ours keep their names. With `copies_sources`, a source is read while DuckDB may still open files."""

    def __init__(self, published: Published) -> None:
        super().__init__(published)
        self.copies_sources = False
        self._tables = Tables(published.home)
        # A bare name means the home's own schema, and not that of a trial build.
        names = [*self._tables.built, *self._tables.views]
        self._relations = sorted(names, key=lambda name: not self._tables.traits(name).is_trial)
        bare = {name.partition(".")[2]: f"from {name}" for name in self._relations} | self._tables.analyses
        self._own = {name: sql for name, sql in bare.items() if name not in self.public_names}
        self._names |= self._own.keys()
        self.public_names += self._own
        self._qualified = OnDemand(qualified_names, self._show_qualified)

    @property
    def stale_tables_read(self) -> list[str]:
        return [each for each in self._tables.stale() if each in self._qualified.shown]

    def show(self, sql: str) -> None:
        self._qualified.prepare(sql)
        super().show(sql)

    def _prepared(self, name: str) -> str:
        is_ours = name in self.published.publication.parts or name in LOOKUPS
        if name not in self._own or is_ours:
            return super()._prepared(name)
        return self._qualified.prepare(self._own[name])

    def _show_qualified(self, name: str) -> bool:
        schema, _, table = name.partition(".")
        if name not in self._relations and schema != SOURCE_SCHEMA:
            return False
        self.db.execute(f"create schema if not exists {schema}")
        if schema == SOURCE_SCHEMA:
            self._show_source(table)
        else:
            self._show_relation(name)
        return True

    def _show_relation(self, name: str) -> None:
        published, view = self.published, self._tables.views.get(name, {})
        if name in self._tables.built:
            location = absolute(published.home, self._tables.folder(name))
            sql = published.rows_in(location, self._tables.traits(name).partitions)
        elif "dataset" in view:
            sql = " union all by name ".join(
                f"select *, {literal(each.snapshot)} as snapshot "
                f"from ({published.rows_in(each.location(published.home, view['dataset']))})"
                for each in reversed(publications_with(published.home, view["dataset"]))
            )
        elif view["engine"] == "spark" and (file := self.queries.get(name.partition(".")[2])):
            sql = rendered(file, schema=name.partition(".")[0])
        else:
            sql = view["sql"]
        self._qualified.prepare(sql)
        try:
            self.db.execute(f"create or replace view {name} as\n{sql}")
        except duckdb.ProgrammingError as error:
            if view.get("engine") != "spark":
                raise
            raise BadInput(
                f"The view {name} is in Spark's SQL ({str(error).splitlines()[0]}). Build it on the embedded engine, "
                "or make it a table."
            ) from None

    def _show_source(self, table: str) -> None:
        home, publication = self.published.home, self.published.publication
        reference = find_publication(home, publication.reference) if publication.reference else None
        build = BuildInput(home, publication.snapshot, published_loads(home, publication.snapshot), reference, None)
        with Scratch() as scratch:
            if make := Sources(_SourceViews(self.db, scratch, self.copies_sources), build).makers.get(table):
                make(table)


class _SourceViews:
    def __init__(self, db: duckdb.DuckDBPyConnection, scratch: Path, copies: bool) -> None:
        self._db = db
        self.scratch = scratch
        self._copies = copies

    def show_files(self, name: str, schema: pa.Schema, files: list[Files]) -> None:
        is_kept = self._copies or any(self.scratch.iterdir())
        self._db.execute(f"create {'table' if is_kept else 'view'} {SOURCE_SCHEMA}.{name} as {of_files(schema, files)}")

    def show_rows(self, name: str, rows: pa.Table) -> None:
        self._db.from_arrow(rows).create(f"{SOURCE_SCHEMA}.{name}")

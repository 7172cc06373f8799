"""A snapshot's datasets and the queries over them, each made a view when a statement first names it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mwhistory.engines.embedded.sql import literal
from mwhistory.engines.on_demand import OnDemand, bare_names
from mwhistory.home.publications import DATASETS
from mwhistory.publish.reader import Published, Record, records_of
from mwhistory.queries.project_sql import project_queries, rendered

LOOKUPS = {path.stem: path for path in sorted(Path(__file__).with_name("lookups").glob("*.sql"))}
NARROW_VIEWS = ["edits", "pages", "accounts"]
VERDICTS = ["history_verdicts", "reduced_verdicts"]


class Catalog:
    """The datasets have the column `snapshot` here, as in dbt."""

    def __init__(self, published: Published) -> None:
        self.published = published
        self.db = published.db
        self.queries = project_queries()
        self.public_names = [*DATASETS, *VERDICTS, "snapshot_verdicts", *NARROW_VIEWS, *self.queries]
        self._names = {*self.public_names, *LOOKUPS, *published.publication.parts}
        self._views = OnDemand(bare_names, self._show)

    def records(self, sql: str, **parameters: Any) -> list[Record]:
        return list(self.stream(sql, **parameters))

    def columns(self, sql: str, **parameters: Any) -> list[str]:
        return [each["column_name"] for each in self.records(f"describe {sql}", **parameters)]

    def stream(self, sql: str, **parameters: Any) -> Iterator[Record]:
        """Ask nothing else until it has ended."""
        with self.published.explaining():
            self.show(sql)
            yield from records_of(self.db.execute(sql, parameters))

    def show(self, sql: str) -> None:
        self._views.prepare(sql)

    def _show(self, name: str) -> bool:
        if name in self._names:
            self.db.execute(f"create or replace view {name} as\n{self._prepared(name)}")
        return name in self._names

    def _prepared(self, name: str) -> str:
        """A view's query, with all that it reads shown."""
        if name in DATASETS:
            snapshot = literal(self.published.publication.snapshot)
            return f"select *, {snapshot} as snapshot from ({self.published.rows_of(name)})"
        if name in self.published.publication.parts:
            return self.published.rows_of(name)
        file = LOOKUPS.get(name) or self.queries.get(name)
        sql = " union all ".join(f"from {each}" for each in VERDICTS)
        if file:
            sql = rendered(file, is_public=self.published.is_public)
        self.show(sql)
        return sql

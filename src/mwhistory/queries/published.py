"""The readers' catalog: a published snapshot in DuckDB, with the queries over it.

Each is made a view when a statement first names it. It takes no lock, so it works while a build runs.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property, partial
from itertools import accumulate
from pathlib import Path
from typing import Any, Self

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from mwhistory.engines.embedded.limits import OutOfMemory, settings
from mwhistory.engines.embedded.sql import LIKE_SPARK, literal, of_folder, quoted
from mwhistory.engines.on_demand import OnDemand, bare_names, qualified_names
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.home.publications import ABOUT, DATASETS, Publication, chosen_publication, refuse_damage
from mwhistory.mediawiki.namespaces import Namespace
from mwhistory.mediawiki.siteinfo import project_names
from mwhistory.mediawiki.times import snapshot_end
from mwhistory.queries import public
from mwhistory.queries.earlier_releases import whole_coverage
from mwhistory.queries.project_sql import model_file, project_queries, rendered
from mwhistory.system.durable import unique_name
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.storage import is_remote, reaching

Record = dict[str, Any]
FETCHED_ROWS = 5_000
LOOKUPS = {path.stem: path for path in sorted(Path(__file__).with_name("lookups").glob("*.sql"))}
COVERAGE = "mediawiki_history_coverage"
VERDICTS = ["history_verdicts", "reduced_verdicts"]
READ = re.compile(r"\b(?:from|join|describe)\s+(?=(\w+))")
SUBQUERY = re.compile(r"(?:\bwith|,)\s*(\w+)\s+as\s*\(")


class Published:
    """The datasets have the column `snapshot` here, as in dbt. With `is_public`, all is read through public.py."""

    def __init__(self, home: Home, publication: Publication, is_public: bool = False) -> None:
        self.home = home
        self.publication = public.record_of(publication) if is_public else publication
        self.is_public = is_public
        # DuckDB then opens no file itself.
        self.reads_through_arrow = self.copies_sources = False
        self.db = duckdb.connect(config=settings(home.root / "spill"))
        self.db.execute("set enable_progress_bar = false")
        for setting, value in LIKE_SPARK.items():
            self.db.execute(f"set global {setting} = {literal(value)}")
        self.files = LOOKUPS | project_queries()
        # What `show tables` lists.
        self.listed = [*DATASETS, *VERDICTS, "snapshot_verdicts", *project_queries()]
        self.unlisted: list[str] = []
        # Each view's name, and what gives its query.
        self.definitions: dict[str, Callable[[], str]] = {
            **{name: partial(self._rendered, file) for name, file in self.files.items()},
            **{part: partial(self.rows_of, part) for part in publication.parts},
            **{dataset: partial(self._dataset, dataset) for dataset in DATASETS},
            "snapshot_verdicts": lambda: " union all ".join(
                f"from {each}" for each in VERDICTS if each in publication.parts
            ),
        }
        if is_public:
            self.definitions |= self._for_the_public()
        self.views = OnDemand(_names_read, self._show)
        self._checked: set[str] = set()
        self._arrow_datasets: dict[str, Any] = {}

    @classmethod
    def open(cls, snapshot: str | None, is_public: bool = False, home: Home | None = None) -> Self:
        home = (home or Home.from_environment()).or_sample()
        return cls(home, chosen_publication(home, snapshot), is_public)

    @property
    def name(self) -> str:
        return f"snapshot {self.publication.snapshot}" + (" of the sample" if self.home.is_sample else "")

    def execute(self, sql: str, parameters: Record | None = None) -> duckdb.DuckDBPyConnection:
        return self.db.execute(self.views.prepare(sql), parameters)

    def cursor(self) -> duckdb.DuckDBPyConnection:
        """For another thread. It shares the views, but DuckDB registers an Arrow dataset for one connection only."""
        cursor = self.db.cursor()
        for name, dataset in self._arrow_datasets.items():
            cursor.register(name, dataset)
        return cursor

    def stream(self, sql: str, **parameters: Any) -> Iterator[Record]:
        """Ask nothing else until it has ended."""
        with self.explaining():
            yield from records_of(self.execute(sql, parameters))

    def records(self, sql: str, **parameters: Any) -> list[Record]:
        return list(self.stream(sql, **parameters))

    def types(self, sql: str) -> dict[str, str]:
        return {each["column_name"]: each["column_type"] for each in self.records(f"describe {sql}")}

    def columns(self, sql: str) -> list[str]:
        return list(self.types(sql))

    def show_all_named(self, sql: str) -> str:
        """For SQL of a person's own, which may name a view anywhere."""
        known = {*self.listed, *self.unlisted}
        for name in known.intersection(bare_names(sql)):
            with suppress(BadInput):  # An earlier release's snapshot may lack it, and `log` may mean the function.
                self.views.prepare(f"from {name}")
        return self.views.prepare(sql)

    def rows_of(self, part: str) -> str:
        """A query for a part, with the columns that it is stored with."""
        stored = self._stored(part)
        if not self.is_public:
            return stored
        types = {name: kind for name, kind, *_ in self.db.execute(f"describe {stored}").fetchall()}
        return public.query_for(part, types)

    def may_show(self, what: str) -> bool:
        """For what a view adds to the datasets' rows."""
        return not self.is_public or what in public.EXTRAS

    def _stored(self, part: str) -> str:
        """Its files are as long as they were."""
        location = self.publication.location(self.home, part)
        if part not in self._checked:
            refuse_damage(self.publication.damage(self.home, [part]))
            self._checked.add(part)
        return self.rows_in(location)

    def _dataset(self, name: str) -> str:
        if name == COVERAGE:
            stored = self.rows_of(name) if name in self.publication.parts else None
            rows = whole_coverage(stored, self.columns(stored) if stored else [])
        else:
            rows = self.rows_of(name)
        return f"select *, {literal(self.publication.snapshot)} as snapshot from ({rows})"

    def _rendered(self, file: Path) -> str:
        sql = rendered(file, bots=(self.publication.variables or {}).get("bots"), parts=self.publication.parts)
        is_ours = file.stem in LOOKUPS or file.parent.name == "views"
        return sql if is_ours else self.show_all_named(sql)

    def _show(self, name: str) -> bool:
        if name in self.definitions:
            sql = self.views.prepare(self._query_of(name))
            if "." in name:
                self.db.execute(f"create schema if not exists {name.partition('.')[0]}")
            self.db.execute(f"create or replace {'table' if name in public.EVIDENCE else 'view'} {name} as\n{sql}")
        return name in self.definitions

    def _query_of(self, name: str) -> str:
        return self.definitions[name]()

    def _for_the_public(self) -> dict[str, Callable[[], str]]:
        """What the queries of public.py read."""

        def registered(name: str, rows: list[Record]) -> str:
            self.db.from_arrow(pa.Table.from_pylist(rows)).create(f"rows_of_{name}")
            return f"from rows_of_{name}"

        def namespaces() -> list[Record]:
            return [
                each._asdict() | {"wiki_db": wiki} for wiki in self.publication.wikis for each in self.namespaces(wiki)
            ]

        def wikis() -> list[Record]:
            return [{"wiki_db": wiki, "project": self.projects.get(wiki)} for wiki in self.publication.wikis]

        return {
            "stored_public_names": lambda: public.NO_NAMES,
            **{f"stored_{part}": partial(self._stored, part) for part in self.publication.parts},
            **{name: partial(str, sql) for name, sql in public.EVIDENCE.items()},
            **{name: partial(rendered, model_file(name)) for name in public.REDUCING},
            "candidate_history": lambda: "from mediawiki_history",
            "global_temp.namespace": lambda: registered("namespace", namespaces()),
            "global_temp.wiki": lambda: registered("wiki", wikis()),
        }

    def rows_in(self, location: str, partitions: dict[str, str] | None = None) -> str:
        if not (is_remote(location) or self.reads_through_arrow):
            return of_folder(location, partitions)
        import pyarrow.dataset

        name, as_text = f"files_{unique_name()}", pa.schema(dict.fromkeys(partitions or (), pa.string()))
        with reaching(location) as (system, path):
            folders = pyarrow.dataset.partitioning(as_text, flavor="hive") if partitions else None
            self._arrow_datasets[name] = pyarrow.dataset.dataset(path, filesystem=system, partitioning=folders)
        self.db.register(name, self._arrow_datasets[name])
        casts = ", ".join(
            f"cast({quoted(each)} as {kind}) as {quoted(each)}" for each, kind in (partitions or {}).items()
        )
        return f"select * {f'replace ({casts})' if casts else ''} from {name}"

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Where a query fails on a damaged file, that file is named."""
        try:
            yield
        except (duckdb.ParserException, duckdb.BinderException, duckdb.CatalogException, BrokenPipeError):
            raise
        except duckdb.OutOfMemoryException as error:
            raise OutOfMemory(error) from error
        except (duckdb.Error, OSError, ValueError):
            refuse_damage(self.publication.damage(self.home, sorted(self._checked), is_thorough=True))
            raise

    def wiki(self, name: str | None) -> str:
        """The named wiki, or the only one."""
        wikis = self.publication.wikis
        if name in wikis or (name is None and len(wikis) == 1):
            return name or wikis[0]
        listed = ", ".join(wikis[:20]) + (", …" if len(wikis) > 20 else "")
        cause = f"has no wiki {name}" if name else "has several wikis"
        raise BadInput(f"Snapshot {self.publication.snapshot} {cause}. Choose one with --wiki: {listed}.")

    def can_tell(self, wiki: str, column: str) -> bool:
        """By a column of mediawiki_history_coverage. Snapshots of earlier releases did not record it."""
        return self.coverage.get(wiki, {}).get(column, True)

    @cached_property
    def coverage(self) -> dict[str, Record]:
        return {each["wiki_db"]: each for each in self.records(f"select * exclude (snapshot) from {COVERAGE}")}

    def data_end(self, wiki: str) -> datetime:
        """The moment up to which a wiki's source tells."""
        if recorded := self.coverage.get(wiki, {}).get("data_end_timestamp"):
            return datetime.fromisoformat(recorded[:19])
        return datetime.fromtimestamp(snapshot_end(self.publication.snapshot) - 1, UTC).replace(tzinfo=None)

    def namespaces(self, wiki: str) -> list[Namespace]:
        return [Namespace._make(each) for each in self.publication.namespaces[wiki]]

    def about(self, wiki: str) -> Record:
        """Older publications record none of it, so it is taken from the wiki's load, as far as that is still there."""
        about = self.publication.about.get(wiki) or dict.fromkeys(ABOUT) | {"sources": [], "warnings": []}
        if not about["hostname"]:
            for snapshot in (self.publication.snapshot, *self.home.snapshots("loads")):
                if load := read_loads(self.home, snapshot).get(wiki):
                    site = pq.ParquetFile(self.home.root / load.folder / "wiki.parquet").read()
                    return about | {"hostname": site["hostname"][0].as_py()}
        return about

    @cached_property
    def projects(self) -> dict[str, str]:
        """Of each wiki whose reduced rows can be told. One that shared its host with a removed one kept its name."""
        metrics = self.db.execute(f"select distinct wiki_db from ({self._stored('reduced_metrics')})")
        found = {project for (project,) in metrics.fetchall()}
        named = project_names({wiki: self.about(wiki)["hostname"] or wiki for wiki in self.publication.wikis})
        unclaimed = found - set(named.values())
        named |= {wiki: wiki for wiki, project in named.items() if project not in found and wiki in unclaimed}
        is_all_claimed = found <= set(named.values())
        return {wiki: project for wiki, project in named.items() if project in found or is_all_claimed}

    def project(self, wiki: str) -> str:
        """What the reduced dataset calls a wiki."""
        if wiki not in self.projects:
            raise Failure(
                f"The reduced rows of {wiki} cannot be told from another wiki's in snapshot "
                f"{self.publication.snapshot}. Load it again, and build."
            )
        return self.projects[wiki]


def _names_read(sql: str) -> list[str]:
    """Without the statement's own named subqueries, unless one reads the view that it hides."""
    own = {each[1]: each.start() for each in SUBQUERY.finditer(sql)}
    read = [each[1] for each in READ.finditer(sql) if each[1] not in own or _is_inside(sql, own[each[1]], each.start())]
    return [*read, *(each.removeprefix("main.") for each in qualified_names(sql))]


def _is_inside(sql: str, start: int, at: int) -> bool:
    """Whether `at` is not yet past the first brackets after `start`."""
    depths = accumulate(1 if each == "(" else -1 for each in sql[start:at] if each in "()")
    return 0 not in depths


def records_of(result: duckdb.DuckDBPyConnection, names: list[str] | None = None) -> Iterator[Record]:
    """A few at a time, as a result may be larger than the memory."""
    names = names or [column[0] for column in result.description]
    while rows := result.fetchmany(FETCHED_ROWS):
        yield from (dict(zip(names, row, strict=True)) for row in rows)

"""A published snapshot in DuckDB. It takes no lock, so it works while a build runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from mwhistory.engines.embedded.limits import OutOfMemory, settings
from mwhistory.engines.embedded.sql import LIKE_SPARK, literal, of_folder, quoted
from mwhistory.engines.on_demand import OnDemand, bare_names
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.home.publications import ABOUT, Publication, chosen_publication, refuse_damage
from mwhistory.mediawiki.namespaces import Namespace
from mwhistory.mediawiki.siteinfo import project_names
from mwhistory.system.durable import unique_name
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.storage import is_remote, reaching

Record = dict[str, Any]
FETCHED_ROWS = 5_000

# A visitor sees neither the summaries of deleted revisions nor that a suppressed page ever was.
FOR_VISITORS = {
    "mediawiki_history": """
        select * replace (if(revision_is_deleted_by_page_deletion, null, event_comment) as event_comment)
        from ({}) where event_entity = 'user' or page_title is not null
    """,
    "mediawiki_page_history": "select * from ({}) where page_title is not null",
    # A target is part of a text, and a visitor cannot read a deleted one.
    "mediawiki_redirect_history": "select * from ({}) where not revision_is_deleted_by_page_deletion",
    "mediawiki_protection_history": "select * from ({}) where page_title is not null",
    # In snapshots of earlier releases, a detail may quote parameters that are withheld.
    "mediawiki_history_errors": """
        select * replace (if(log_params is null and reason = 'unparsable', null, detail) as detail) from ({})
        where log_title is not null or reason = 'hidden'
    """,
}


class Published:
    def __init__(self, home: Home, publication: Publication, is_public: bool = False) -> None:
        self.home = home
        self.publication = publication
        self.is_public = is_public
        # DuckDB then opens no file itself.
        self.reads_through_arrow = False
        self.db = duckdb.connect(config=settings(home.root / "spill"))
        self.db.execute("set enable_progress_bar = false")
        for setting, value in LIKE_SPARK.items():
            self.db.execute(f"set global {setting} = {literal(value)}")
        self._parts = OnDemand(bare_names, self._show)
        self._checked: set[str] = set()

    @classmethod
    def open(cls, snapshot: str | None, is_public: bool = False, home: Home | None = None) -> "Published":
        home = (home or Home.from_environment()).or_sample()
        return cls(home, chosen_publication(home, snapshot), is_public)

    @property
    def name(self) -> str:
        return f"snapshot {self.publication.snapshot}" + (" of the sample" if self.home.is_sample else "")

    def execute(self, sql: str, parameters: Record | None = None) -> duckdb.DuckDBPyConnection:
        """Each part of the publication is a view of its name."""
        return self.db.execute(self._parts.prepare(sql), parameters)

    def _show(self, name: str) -> bool:
        if name in self.publication.parts:
            self.db.execute(f"create view if not exists {name} as {self.rows_of(name)}")
        return name in self.publication.parts

    def records(self, sql: str, **parameters: Any) -> list[Record]:
        with self.explaining():
            return list(records_of(self.execute(sql, parameters)))

    def rows_of(self, part: str) -> str:
        """A query for a part, whose files are as long as they were."""
        location = self.publication.location(self.home, part)
        if part not in self._checked:
            refuse_damage(self.publication.damage(self.home, [part]))
            self._checked.add(part)
        sql = self.rows_in(location)
        if self.is_public and part.endswith("_verdicts"):
            # A reason is the operator's own note, and a wiki that vanished is not published.
            wikis = ", ".join(map(literal, self.publication.wikis))
            sql = f"""
                select * replace (null::varchar as accepted_reason) from ({sql})
                where check_name = 'growth' or wiki_db in ({wikis})
            """
        return FOR_VISITORS.get(part, "{}").format(sql) if self.is_public else sql

    def rows_in(self, location: str, partitions: dict[str, str] | None = None) -> str:
        if not (is_remote(location) or self.reads_through_arrow):
            return of_folder(location, partitions)
        import pyarrow.dataset

        name, as_text = f"files_{unique_name()}", pa.schema(dict.fromkeys(partitions or (), pa.string()))
        with reaching(location) as (system, path):
            folders = pyarrow.dataset.partitioning(as_text, flavor="hive") if partitions else None
            self.db.register(name, pyarrow.dataset.dataset(path, filesystem=system, partitioning=folders))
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

    def columns(self, part: str) -> list[str]:
        return [each["column_name"] for each in self.records(f"describe {part}")]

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
        if "mediawiki_history_coverage" not in self.publication.parts:
            return {}
        return {each["wiki_db"]: each for each in self.records("from mediawiki_history_coverage")}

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
        found = {each["wiki_db"] for each in self.records("select distinct wiki_db from reduced_metrics")}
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


def records_of(result: duckdb.DuckDBPyConnection, names: list[str] | None = None) -> Iterator[Record]:
    """A few at a time, as a result may be larger than the memory."""
    names = names or [column[0] for column in result.description]
    while rows := result.fetchmany(FETCHED_ROWS):
        yield from (dict(zip(names, row, strict=True)) for row in rows)

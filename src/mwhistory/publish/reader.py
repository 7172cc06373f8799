"""A published snapshot in DuckDB. It takes no lock, so it works while a build runs."""

import glob
from pathlib import Path
from typing import Any

import duckdb

from mwhistory.errors import BadInput
from mwhistory.home import Home
from mwhistory.namespaces import Namespace
from mwhistory.publish.publications import FilesGone, Publication, chosen_publication, is_remote

Record = dict[str, Any]


class Published:
    def __init__(self, home: Home, publication: Publication) -> None:
        self.home = home
        self.publication = publication
        self.db = duckdb.connect(
            config={"autoinstall_known_extensions": False, "temp_directory": str(home.root / "spill")}
        )
        self.db.execute("set enable_progress_bar = false")
        self._attached: set[str] = set()

    @classmethod
    def open(cls, snapshot: str | None) -> "Published":
        home = Home.from_environment().or_sample()
        return cls(home, chosen_publication(home, snapshot))

    def execute(self, sql: str, parameters: Record | None = None) -> duckdb.DuckDBPyConnection:
        """Each part of the publication is a view of its name."""
        for part in self.publication.parts.keys() - self._attached:
            if part in sql:
                self._attach(part)
        return self.db.execute(sql, parameters)

    def records(self, sql: str, **parameters: Any) -> list[Record]:
        result = self.execute(sql, parameters)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def columns(self, part: str) -> list[str]:
        return [each["column_name"] for each in self.records(f"describe {part}")]

    def wiki(self, name: str | None) -> str:
        """The named wiki, or the only one."""
        wikis = self.publication.wikis
        if name in wikis or (name is None and len(wikis) == 1):
            return name or wikis[0]
        listed = ", ".join(wikis[:20]) + ", …" * (len(wikis) > 20)
        cause = f"has no wiki {name}" if name else "has several wikis"
        raise BadInput(f"Snapshot {self.publication.snapshot} {cause}. Choose one with --wiki: {listed}.")

    def namespaces(self, wiki: str) -> list[Namespace]:
        return [Namespace._make(each) for each in self.publication.namespaces[wiki]]

    def _attach(self, part: str) -> None:
        location = self.publication.location(self.home, part)
        if is_remote(location):
            import pyarrow.dataset

            self.db.register(part, pyarrow.dataset.dataset(location))
        elif any(Path(location).glob("*.parquet")):
            self.db.read_parquet(f"{glob.escape(location)}/*.parquet", hive_partitioning=False).create_view(part)
        else:
            raise FilesGone(part, location)
        self._attached.add(part)

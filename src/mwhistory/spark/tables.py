"""The folders behind dbt's tables: which is current, what it was built from, and which can go."""

import threading
from typing import Any

from pyspark.sql import SparkSession

from mwhistory.durable import read_json, unique_name, write_json
from mwhistory.errors import Failure
from mwhistory.publish.publications import absolute, all_publications
from mwhistory.spark.build_input import BuildInput


class Tables:
    def __init__(self, spark: SparkSession, build: BuildInput, warehouse: str) -> None:
        self._spark = spark
        self._build = build
        self._root = f"{warehouse.rstrip('/')}/tables" if warehouse else "tables"
        self._record = build.home.root / "tables.json"
        self._changing = threading.Lock()
        known = read_json(self._record) if self._record.exists() else {}
        # Oldest first. Only folders that this home made are ever removed: a warehouse path may be shared.
        self._built: dict[str, dict[str, str]] = known.get("built", {})
        self._folders: list[str] = known.get("folders", [])

    def begin(self, table: str) -> str:
        """Give a new folder to write the table to. Unless it is finished, the next sweep removes it."""
        folder = f"{self._root}/{table}/{unique_name()}"
        with self._changing:
            self._built.pop(table, None)
            self._folders.append(folder)
            self._save()
        return absolute(self._build.home, folder)

    def finish(self, table: str, location: str) -> None:
        with self._changing:
            folder = next(each for each in self._folders if absolute(self._build.home, each) == location)
            self._built[table] = {"folder": folder, "input": self._build.fingerprint}
            self._save()

    def folder(self, table: str) -> str:
        return self._built[table]["folder"]

    def require_current(self, lineage: dict[str, list[str]]) -> None:
        """Each table must have been built from this input, and after the tables that it reads."""
        order = {table: index for index, table in enumerate(self._built)}
        for table, parents in lineage.items():
            is_current = table in order and self._built[table]["input"] == self._build.fingerprint
            if not is_current or any(order.get(parent, -1) > order[table] for parent in parents):
                raise Failure(
                    f"{table} was not built from the present input of {self._build.snapshot}, so the check would "
                    "not be of the rows that get published. Run the whole build."
                )

    def sweep(self) -> None:
        """Remove the folders that neither a table nor a publication owns."""
        owned = {each["folder"] for each in self._built.values()}
        for publication in all_publications(self._build.home):
            owned |= {*publication.parts.values(), *publication.replaced}
        for folder in set(self._folders) - owned:
            self._remove(absolute(self._build.home, folder))
        self._folders = [folder for folder in self._folders if folder in owned]
        self._save()

    def _remove(self, location: str) -> None:
        jvm: Any = self._spark._jvm
        path = jvm.org.apache.hadoop.fs.Path(location)
        path.getFileSystem(self._spark._jsc.hadoopConfiguration()).delete(path, True)

    def _save(self) -> None:
        write_json(self._record, {"built": self._built, "folders": self._folders})

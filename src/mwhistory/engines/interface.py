"""What a build and its Python models ask of an engine. `spark/` and `embedded/` each offer it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import pyarrow as pa

from mwhistory.home.tables import Traits

SOURCE_SCHEMA = "global_temp"

# An engine's own kind of table: what `dbt.ref` gives a Python model, and what the model returns.
Frame = Any
BatchFunction = Callable[[Iterable[pa.RecordBatch]], Iterator[pa.RecordBatch]]


@dataclass(frozen=True)
class Target:
    """A target in profiles.yml."""

    engine: str = "spark"
    schema: str = "mwhistory"
    publishes: bool = True
    parameters: dict[str, str] = field(default_factory=dict)
    warehouse: str = ""
    metastore: str = ""
    # SQL that the embedded engine runs once, such as a profile's `attach`.
    setup: list[str] = field(default_factory=list)
    # Under dbt's --empty or --sample, which leave rows out.
    is_partial: bool = False


class Files(NamedTuple):
    """Files of one format. With a `base`, they lie in `wiki_db=` folders under it, at any depth."""

    format: str
    paths: list[str]
    base: str | None = None
    # Columns of text that the files lack, each with its one value.
    constants: tuple[tuple[str, str], ...] = ()


class Slicing(NamedTuple):
    """From a model's `meta.slices`: the relation and the key whose values its `in_slice` conditions are cut by."""

    relation: str
    key: str


class Select(NamedTuple):
    """A model's query. Where it is written in many slices, each is sorted by `cluster_by` for the model after it."""

    sql: str
    slicing: Slicing | None = None
    cluster_by: str | None = None


class Engine(ABC):
    """Tables are folders of Parquet files in the home. An engine's catalog only shows them, for one invocation."""

    current: ClassVar["Engine"]
    name: ClassVar[str]
    scratch: Path

    # For Python models.

    @abstractmethod
    def rows(self, frame: Frame) -> list[dict[str, Any]]:
        """A small table, in this process."""

    @abstractmethod
    def map_batches(self, frame: Frame, function: BatchFunction, schema: pa.Schema) -> Frame:
        """Run `function` on every core, each with a share of the rows."""

    @abstractmethod
    def map_components(
        self, kinds: dict[str, Frame], function: BatchFunction, schema: pa.Schema, rows_at_once: int | None = None
    ) -> Frame:
        """The same over several tables, told apart by `row_kind`. A share has whole components, one after another."""

    @abstractmethod
    def components(self, edges: Frame) -> Frame:
        """From `wiki_db`, `src` and `dst` to each `vertex` and the smallest vertex of its `component`."""

    # For the build.

    @property
    @abstractmethod
    def session(self) -> Any:
        """What a Python model gets as its second argument."""

    @abstractmethod
    def query(self, sql: str) -> Frame: ...

    @abstractmethod
    def write(
        self, rows: Select | Frame, location: str, partition_by: list[str], is_a_stage: bool = False
    ) -> dict[str, str]:
        """Write a query's rows, or a frame's, to a new folder. A stage is compressed lightly.

        Gives `Traits.partitions`.
        """

    @abstractmethod
    def show_files(self, name: str, schema: pa.Schema, files: list[Files]) -> None:
        """Make a source of some files. A column that a file lacks is null."""

    @abstractmethod
    def show_rows(self, name: str, rows: pa.Table) -> None:
        """Make a source of some rows."""

    @abstractmethod
    def show_table(self, name: str, location: str, traits: Traits) -> None: ...

    @abstractmethod
    def show_view(self, name: str, sql: str, traits: Traits) -> None: ...

    @abstractmethod
    def show_snapshots(self, name: str, locations: dict[str, str], traits: Traits) -> None:
        """Make one table of each snapshot's folder, oldest first, with the column `snapshot` added."""

    @abstractmethod
    def drop(self, name: str) -> None: ...

    @abstractmethod
    def unregistered(self, known: Container[str]) -> dict[str, str | None]:
        """The other relations, which would end with the session: each view's query, and None for each table."""

    @abstractmethod
    def cancel(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def remove_remote(self, location: str) -> bool:
        """Remove a folder that is given by its URI, if this engine can reach it."""
        return False

    def progress(self) -> tuple[str, float] | None:
        """The folder that is being written and the share that is done, if this engine can tell."""
        return None

    def notices(self) -> list[str]:
        return []

"""A home that is open for one dbt invocation: locked, with a Spark session and a chosen input."""

from contextlib import ExitStack
from pathlib import Path
from typing import ClassVar

from pyspark.sql import DataFrame

from mwhistory.home import Home
from mwhistory.load.seeds import load_sample
from mwhistory.publish.publications import is_remote
from mwhistory.spark import jars, session
from mwhistory.spark.build_input import BuildInput
from mwhistory.spark.session import Target
from mwhistory.spark.sources import Sources
from mwhistory.spark.tables import Tables


class Warehouse:
    _current: ClassVar["Warehouse | None"] = None

    def __init__(self, build: BuildInput, target: Target, held: ExitStack) -> None:
        self.build = build
        self.target = target
        self.spark = session.start(build.home, target, build.size)
        root = target.warehouse
        if root and not is_remote(root):
            root = str(Path(root).resolve())
        self.sources = Sources(self.spark, build)
        self.tables = Tables(self.spark, build, root)
        self.tables.sweep()
        self.spark.sparkContext.setCheckpointDir(self.tables.begin("checkpoints"))
        held.callback(self.tables.sweep)
        self._held = held.pop_all()

    @classmethod
    def open(cls, target: Target, snapshot: object, accepted_reason: object) -> "Warehouse":
        """The lock is held until `close`, the next invocation in this process, or the end of the process."""
        cls.close()
        given = Home.from_environment()
        given.create()
        home = given.or_sample()
        with ExitStack() as held:
            held.enter_context(home.lock())
            if home.is_sample:
                load_sample(home)
            # YAML reads 2024-12-15 as a date.
            options = [None if value is None else str(value) for value in (snapshot, accepted_reason)]
            cls._current = cls(BuildInput.choose(home, *options), target, held)
        return cls._current

    @classmethod
    def close(cls) -> None:
        current, cls._current = cls._current, None
        if current:
            current._held.close()

    @property
    def notices(self) -> list[str]:
        build = self.build
        lines = [f"Nothing is loaded, so this is the sample, in {build.home.root}."] if build.home.is_sample else []
        if build.reference:
            lines.append(f"Snapshot {build.snapshot} is checked against {build.reference.snapshot}.")
        else:
            lines.append(
                f"Snapshot {build.snapshot} is the first: with no reference, it is checked on invariants alone."
            )
        if not jars.resolve(jars.GRAPHFRAMES):
            lines.append("The GraphFrames JAR cannot be had, so SciPy finds the same components in one task.")
        return lines

    def read_table(self, name: str) -> DataFrame:
        self.sources.attach_for(name)
        return self.spark.table(name)

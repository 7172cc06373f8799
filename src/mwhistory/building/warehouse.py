"""A home that is open for one dbt invocation: locked, with an engine and a chosen input."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, ClassVar

from mwhistory.building.input import BuildInput
from mwhistory.building.relations import Relations
from mwhistory.engines.interface import Engine, Target
from mwhistory.home.folder import Home
from mwhistory.home.publications import all_publications
from mwhistory.home.tables import Origin, Tables
from mwhistory.system.storage import files_under, is_on_s3, normalised


class Warehouse:
    current: ClassVar["Warehouse | None"] = None
    _given: ClassVar[BuildInput | None] = None

    def __init__(self, build: BuildInput, target: Target, held: ExitStack) -> None:
        self.build = build
        self.target = target
        self.tables = Tables(build.home, target.warehouse and normalised(target.warehouse))
        if is_on_s3(target.warehouse):
            files_under(f"{normalised(target.warehouse)}/tables/checkpoints")  # Spark would take minutes to give up.
        self.tables.sweep(remove_remote=lambda location: False)
        self.engine = Engine.current = self._start()
        held.callback(self.engine.close)
        held.callback(self.tables.sweep, self.engine.remove_remote)
        self.relations = Relations(self.engine, self.tables, build, target)
        self._held = held.pop_all()

    def _start(self) -> Engine:
        """Neither engine is imported for the other's sake."""
        if self.target.engine == "embedded":
            from mwhistory.engines.embedded.engine import EmbeddedEngine

            return EmbeddedEngine(self.build.home, self.target, self.build.size)
        from mwhistory.engines.spark.engine import SparkEngine

        build, checkpoints = self.build, self.tables.begin("checkpoints")
        places = [checkpoints, *(each.layout or "" for each in build.loads.values())]
        places += [part for each in all_publications(build.home) for part in each.parts.values()]
        return SparkEngine(build.home, self.target, build.size, checkpoints, any(map(is_on_s3, places)))

    @classmethod
    def open(cls, target: Target, snapshot: object, accepted_reason: object) -> "Warehouse":
        """The lock is held until `close`, the next invocation in this process, or the end of the process."""
        cls.close()
        home = cls._given.home if cls._given else Home.from_environment().to_build()
        with ExitStack() as held:
            held.enter_context(home.lock())
            # YAML reads 2024-12-15 as a date.
            options = [None if value is None else str(value) for value in (snapshot, accepted_reason)]
            cls.current = cls(cls._given or BuildInput.choose(home, *options), target, held)
        return cls.current

    @classmethod
    def close(cls) -> None:
        current, cls.current = cls.current, None
        if current:
            current._held.close()

    @classmethod
    @contextmanager
    def reserved_for(cls, build: BuildInput) -> Iterator[None]:
        """A dbt that runs in this block builds this input, whatever its environment and its vars say."""
        cls._given = build
        try:
            yield
        finally:
            cls._given = None
            cls.close()

    def rows(self, sql: str) -> list[dict[str, Any]]:
        return self.engine.rows(self.engine.query(self.relations.prepare(sql)))

    def origin(self, relation: str, code: str, meta: dict[str, Any]) -> Origin:
        """Only `mwhistory build` goes on from an unfinished build. Plain dbt builds all that it is asked to."""
        return self.relations.origins.of(relation, code, may_resume=bool(self._given and meta.get("resumes")))

    @property
    def notices(self) -> list[str]:
        build = self.build
        lines = [f"This is the sample, in {build.home.root}."] if build.home.is_sample else []
        if build.reference:
            lines.append(f"Snapshot {build.snapshot} is checked against {build.reference.snapshot}.")
        else:
            lines.append(
                f"Snapshot {build.snapshot} is the first: with no reference, it is checked on invariants alone."
            )
        if self.target.is_partial:
            lines.append("With --empty or --sample nothing is checked or published.")
        if build.missing_wikis and not build.accepted_reason:
            lines.append(build.missing_wikis)
        return lines + self.engine.notices()

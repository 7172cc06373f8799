"""A home that is open for one dbt invocation: locked, with an engine and a chosen input."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, ClassVar

from mwhistory.building.catalog import BuildCatalog
from mwhistory.building.dbt_project import DbtProject
from mwhistory.building.gate import Refused
from mwhistory.building.input import BuildInput
from mwhistory.engines.interface import Engine, Target
from mwhistory.home.folder import Home
from mwhistory.home.publications import Publication, all_publications
from mwhistory.home.tables import TableRegistry
from mwhistory.system.storage import files_under, is_on_s3, normalised


class BuildSession:
    current: ClassVar["BuildSession | None"] = None
    # What `mwhistory build` has chosen.
    given: ClassVar[BuildInput | None] = None

    def __init__(self, build: BuildInput, target: Target, project: DbtProject, held: ExitStack) -> None:
        self.build = build
        self.target = target
        self.project = project
        # How this invocation's check ended, if it has.
        self.publication: Publication | None = None
        self.refusal: Refused | None = None
        self.tables = TableRegistry(build.home, target.warehouse and normalised(target.warehouse))
        if is_on_s3(target.warehouse):
            files_under(f"{normalised(target.warehouse)}/tables/checkpoints")  # Spark would take minutes to give up.
        self.tables.sweep(remove_remote=lambda location: False)
        self.engine = Engine.current = self._start()
        held.callback(self.engine.close)
        held.callback(self.tables.sweep, self.engine.remove_remote)
        self.catalog = BuildCatalog(self.engine, self.tables, build, target, project, may_resume=bool(self.given))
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
    def open(cls, target: Target, project: DbtProject, snapshot: object, accepted_reason: object) -> "BuildSession":
        """The lock is held until `close`, the next invocation in this process, or the end of the process."""
        cls.close()
        home = cls.given.home if cls.given else Home.from_environment().to_build()
        with ExitStack() as held:
            held.enter_context(home.lock())
            # YAML reads 2024-12-15 as a date.
            options = [None if value is None else str(value) for value in (snapshot, accepted_reason)]
            cls.current = cls(cls.given or BuildInput.choose(home, *options), target, project, held)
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
        cls.given = build
        try:
            yield
        finally:
            cls.given = None
            cls.close()

    def rows(self, sql: str) -> list[dict[str, Any]]:
        return self.engine.rows(self.engine.query(self.catalog.prepare(sql)))

    @property
    def schema(self) -> str:
        return self.catalog.schema

    @property
    def publishes(self) -> bool:
        return self.catalog.publishes

    @property
    def notices(self) -> list[str]:
        lines = list(self.build.notices())
        if self.target.is_partial:
            lines.append("With --empty or --sample nothing is checked or published.")
        if not self.publishes:
            lines.append(self._why_not_published)
        return lines + self.engine.notices()

    @property
    def _why_not_published(self) -> str:
        why = (
            f"this home belongs to the schema {self.build.home.schema}"
            if self.target.publishes
            else "its target says so"
        )
        return f"This build does not publish, because {why}. Its tables are in the schema {self.schema}."

"""The catalog of a build. The home's registry records dbt's relations, and the engine is shown each on first use."""

import re
import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import pyarrow as pa

from mwhistory.building.dbt_project import DbtProject
from mwhistory.building.gate import may_publish
from mwhistory.building.input import BuildInput, digest
from mwhistory.building.sources import Sources
from mwhistory.engines.interface import SOURCE_SCHEMA, Engine, Frame, Select, Slicing, Target
from mwhistory.engines.on_demand import OnDemand, qualified_names
from mwhistory.home.load_records import folders_of
from mwhistory.home.publications import (
    DATASETS,
    absolute,
    all_publications,
    data_stamp,
    latest_stamp,
    publications_with,
)
from mwhistory.home.tables import Origin, TableRegistry, Traits
from mwhistory.system.errors import Failure

MAY_CHANGE_A_RELATION = re.compile(
    r"\b(table|view|into|update|delete)\s+[\w`\"]+[`\"]?\.|\b(create|drop)\s+(or replace\s+)?(table|view)\b", re.I
)


class BuildCatalog:
    def __init__(
        self,
        engine: Engine,
        tables: TableRegistry,
        build: BuildInput,
        target: Target,
        project: DbtProject,
        may_resume: bool,
    ) -> None:
        # Only `mwhistory build` goes on from an unfinished build. Plain dbt builds all that it is asked to.
        self._may_resume = may_resume
        self._target = target
        self._project = project
        self._engine = engine
        self._tables = tables
        self._build = build
        self._sources = {f"{SOURCE_SCHEMA}.{name}": make for name, make in Sources(engine, build).makers.items()}
        self._known = OnDemand(qualified_names, self._show)
        self._has_run_own_sql = False

    @cached_property
    def schema(self) -> str:
        """Where our models are built. A project may move them from its target's schema."""
        return self._project.schema or self._target.schema.lower()

    @cached_property
    def publishes(self) -> bool:
        return self._target.publishes and may_publish(self._build.home, self.schema)

    @cached_property
    def _datasets(self) -> dict[str, str]:
        """The home's own are there for any build, to defer to."""
        schema = self._build.home.schema or self.schema
        return {f"{schema}.{each}": each for each in DATASETS if self.publishes or schema != self.schema}

    def kinds(self, schema: str) -> dict[str, str]:
        """Whether each relation of a schema is a table or a view."""
        published = {dataset for each in all_publications(self._build.home) for dataset in each.datasets}
        datasets = [name for name, dataset in self._datasets.items() if dataset in published]
        views = dict(self._tables.views)
        kinds = dict.fromkeys([*self._sources, *views], "view")
        kinds |= dict.fromkeys([*self._tables.built, *datasets, *(n for n in views if "dataset" in views[n])], "table")
        prefix = f"{schema.lower()}."
        return {name.removeprefix(prefix): kind for name, kind in kinds.items() if name.startswith(prefix)}

    def prepare(self, sql: str) -> str:
        """Show the engine all that a statement names."""
        self._has_run_own_sql |= bool(MAY_CHANGE_A_RELATION.search(sql))
        return self._known.prepare(sql)

    def read(self, name: str) -> Frame:
        return self._engine.query(self.prepare(f"select * from {name}"))

    def select(self, name: str, sql: str) -> Select:
        """A model's query, with what its `meta` says of slices."""
        meta, slicing = self._project.meta(name), None
        if "slices" in meta:
            over, key = meta["slices"].get("over"), meta["slices"].get("key")
            found = [each for each in self._project.parents(name) if each.partition(".")[2] == over]
            if not (found and key):
                raise Failure("`meta.slices` needs a `key`, and as `over` a table or a source that the model reads.")
            # Under --defer the query names that table in another schema.
            named = [each for each in qualified_names(sql) if each.partition(".")[2] == over]
            slicing = Slicing((found if found[0] in named else named)[0], key)
        return Select(sql, slicing, meta.get("cluster_by"))

    def write(
        self, name: str, code: str, rows: Callable[[], Select | Frame], traits: Traits, partition_by: list[str]
    ) -> None:
        """Each build writes to a new folder and leaves the old one alone, because a published snapshot may own it."""
        self._require_changeable(name)
        if self._tables.resume(name, origin := self._origin(name, code)):
            return
        location = self._tables.begin(name)
        try:
            if isinstance(given := rows(), Select):
                self.prepare(given.sql)
            partitions = self._engine.write(given, location, partition_by, self._project.is_a_stage(name))
        except BaseException:
            shutil.rmtree(location, ignore_errors=True)
            raise
        self._tables.finish(name, location, origin, replace(traits, partitions=partitions))
        if not traits.is_mutable:
            self._known.show_anew(name)

    def _origin(self, name: str, code: str) -> Origin:
        """What reads a relation that --empty or --sample left is as partial as that is."""
        build, tables, in_part = self._build, self._tables, f"{self._build.snapshot} partial"
        read = [tables.built.get(each) or tables.views.get(each, {}) for each in self._project.parents(name)]
        if self._target.is_partial or any(each.get("input") == in_part for each in read):
            return Origin(in_part)
        recipe = self._recipe(name, code) if self._may_resume and self._project.meta(name).get("resumes") else None
        ours = self._project.ours_behind(name) if self.publishes else set()
        stamp = (
            latest_stamp(build.home)
            if "snapshot_verdicts" in ours
            else data_stamp(build.snapshot, folders_of(build.loads))
        )
        return Origin(build.fingerprint, recipe, stamp if ours else None)

    def _recipe(self, name: str, code: str) -> str:
        """A hash of all that a table is made of, by which a build can go on."""

        def identity(parent: str) -> object:
            if parent in self._tables.built:
                return self._tables.folder(parent)
            if parent in self._tables.views:
                return self._recipe(parent, self._tables.views[parent].get("sql", ""))
            is_of_the_check = parent in (f"{SOURCE_SCHEMA}.build", f"{SOURCE_SCHEMA}.baselines")
            return is_of_the_check and (self._build.accepted_reason, self._build.baselines)

        return digest(
            self._build.content_digest, self._target.engine, code, [*map(identity, self._project.parents(name))]
        )

    def define(self, name: str, sql: str, traits: Traits) -> None:
        self._require_changeable(name)
        with self._known.lock:
            self._engine.show_view(name, self.prepare(sql), traits)
            self._known.shown.add(name)
        made_of = {"input": self._origin(name, sql).input, "reads": self._project.parents(name)}
        self._tables.define(name, traits, engine=self._engine.name, sql=sql, **made_of)

    def define_published(self, name: str, dataset: str, traits: Traits) -> None:
        self._tables.define(name, traits, dataset=dataset)
        self._known.show_anew(name)

    def register(self, name: str, rows: pa.Table) -> str:
        """Give the name under which a query can read these rows."""
        self._engine.show_rows(name, rows)
        self._known.shown.add(f"{SOURCE_SCHEMA}.{name}".lower())
        return f"{SOURCE_SCHEMA}.{name}"

    def drop(self, name: str) -> None:
        self._require_changeable(name)
        self._tables.forget(name)
        with self._known.lock:
            self._engine.drop(name)
            self._known.shown.discard(name)

    def store_unregistered(self) -> None:
        """Store what hooks, operations and dbt's snapshots made or changed, and forget what they dropped."""
        if not self._has_run_own_sql:
            return
        mutable = {name for name in self._known.shown if self._tables.traits(name).is_mutable}
        unregistered = self._engine.unregistered(self._known.shown - mutable)
        for name, sql in unregistered.items():
            if name.startswith(f"{SOURCE_SCHEMA}.") or self._is_of_another_schemas_home(name):
                continue
            self._known.shown.add(name)
            if sql is None:
                self.write(name, "", partial(Select, f"select * from {name}"), Traits(is_mutable=True), [])
            else:
                self._tables.define(name, Traits(is_mutable=True), engine=self._engine.name, sql=sql)
        for name in mutable - unregistered.keys():
            if not self._is_of_another_schemas_home(name):
                self._tables.forget(name)
        self._has_run_own_sql = False

    def _is_of_another_schemas_home(self, name: str) -> bool:
        return name.partition(".")[0] == self._build.home.schema != self.schema

    def _require_changeable(self, name: str) -> None:
        if self._is_of_another_schemas_home(name):
            raise Failure(
                f"{name} is in the schema that this home publishes from, so a build in {self.schema} may not change "
                "it. Let that model's schema follow the target's."
            )

    def _show(self, name: str) -> bool:
        home, traits = self._build.home, self._tables.traits(name)
        view: dict[str, Any] = self._tables.views.get(name, {})
        dataset = view.get("dataset") or self._datasets.get(name)
        if name in self._sources:
            self._sources[name](name.partition(".")[2])
        elif dataset and (published := publications_with(home, dataset)):
            locations = {each.snapshot: each.location(home, dataset) for each in published}
            self._engine.show_snapshots(name, locations, traits)
        elif name in self._tables.built:
            self._engine.show_table(name, absolute(home, self._tables.folder(name)), traits)
        elif sql := self._query_of(name, view):
            self._engine.show_view(name, self.prepare(sql), traits)
        else:
            return False
        return True

    def _query_of(self, name: str, view: dict[str, Any]) -> str | None:
        """A view that the other engine made is compiled again, if the project still has it."""
        if view.get("engine") == self._engine.name:
            return view["sql"]
        return self._project.view(name) or view.get("sql")

"""Our models in the project that dbt runs: as that project, or as a package of another."""

import shlex
import shutil
import sys
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import Any

from dbt_common.exceptions import DbtBaseException

from mwhistory.building.choice import is_ours, profiles_folder
from mwhistory.system.project import IS_A_CHECKOUT, PROJECT_DIR

NAME = "mwhistory"
OPTIONAL_PACKAGE = "metaplane/dbt_expectations"


class DbtProject:
    def __init__(self, adapter: Any) -> None:
        self._adapter = adapter
        self._config = adapter.config

    def prepare(self) -> None:
        """YAML can switch a node on by a var, but cannot look around. dbt refuses to run without a listed package."""
        config = self._config
        is_installed = Path(config.project_root, config.packages_install_path, "dbt_expectations").is_dir()
        config.cli_vars["has_dbt_expectations"] = is_installed
        if config.project_name != NAME:
            # The sample is read from its files in any case, so it need not fill another project's schema.
            config.seeds.setdefault(NAME, {}).setdefault("+enabled", False)
        elif not is_installed:
            listed = config.packages.packages
            listed[:] = [each for each in listed if getattr(each, "package", None) != OPTIONAL_PACKAGE]

    def build_in(self, schema: str) -> None:
        """For the profile that ships with the command, which cannot know the home's schema."""
        if profiles_folder().resolve() == PROJECT_DIR.resolve() and self._config.credentials.publishes:
            self._config.credentials.schema = schema

    @property
    def schema(self) -> str | None:
        found = (each for each in self._nodes("model") if (each.package_name, each.name) == (NAME, "candidate_history"))
        return next((each.schema.lower() for each in found), None)

    def meta(self, relation: str) -> dict[str, Any]:
        return node.config.meta if (node := self._relations.get(relation)) else {}

    def is_a_stage(self, relation: str) -> bool:
        """One of our tables that no publication keeps."""
        node = self._relations.get(relation)
        return bool(node and is_ours(node) and node.name.startswith(("stg_", "int_")))

    def parents(self, relation: str) -> list[str]:
        """The relations that a model reads, also through ephemeral models."""
        found: set[str] = set()
        waiting = list(filter(None, [self._relations.get(relation.removesuffix("__dbt_tmp"))]))
        while waiting:
            for parent in self._parents_of(waiting.pop()):
                if getattr(parent, "is_ephemeral_model", False):
                    waiting.append(parent)
                else:
                    found.add(f"{parent.schema}.{parent.identifier}".lower())
        return sorted(found)

    def lineage(self, tables: list[str]) -> dict[str, list[str]]:
        """Each table that these tables' rows come from, with its own nearest tables."""

        def nearest(relation: str) -> list[str]:
            found = []
            for parent in self.parents(relation):
                if node := self._relations.get(parent):
                    found += [parent] if node.config.materialized == "table" else nearest(parent)
            return found

        lineage, waiting = dict[str, list[str]](), list(tables)
        while waiting:
            if (table := waiting.pop()) not in lineage:
                lineage[table] = nearest(table)
                waiting += lineage[table]
        return lineage

    def ours_behind(self, relation: str) -> set[str]:
        """The names of our models and sources that a user's own model is made from. One of ours has none."""
        node, seen = self._relations.get(relation), dict[str, Any]()
        waiting = [node] if node and not is_ours(node) else []
        while waiting:
            new = {each.unique_id: each for each in self._parents_of(waiting.pop()) if each.unique_id not in seen}
            seen |= new
            waiting += new.values()
        return {each.name for each in seen.values() if is_ours(each)}

    def _parents_of(self, node: Any) -> list[Any]:
        manifest, keys = self._adapter.get_macro_resolver(), getattr(getattr(node, "depends_on", None), "nodes", ())
        return [found for key in keys if (found := manifest.nodes.get(key) or manifest.sources.get(key))]

    def notices(self) -> list[str]:
        root = Path(self._config.project_root).resolve()
        is_inside_the_wheel = root == PROJECT_DIR.resolve() and not IS_A_CHECKOUT
        if self._config.cli_vars["has_dbt_expectations"] or is_inside_the_wheel:
            return []
        command = ["dbt" if shutil.which("dbt") else str(Path(sys.executable).with_name("dbt")), "deps"]
        if root != Path.cwd().resolve():
            command += ["--project-dir", str(root)]
        return [f"The dbt-expectations tests are off until `{shlex.join(command)}` has installed the package."]

    def view(self, name: str) -> str | None:
        """A view model's query for this engine."""
        node = self._relations.get(name)
        return self._compiled(node) if node and node.config.materialized == "view" else None

    def own_analyses(self) -> dict[str, str]:
        """Those that a reader cannot find by itself, as they are not beside ours. One that fails is left out."""
        found = {}
        for node in self._nodes("analysis"):
            if node.package_name != NAME or not (PROJECT_DIR / node.original_file_path).exists():
                with suppress(DbtBaseException):
                    found[node.name.lower()] = self._compiled(node)
        return found

    @cached_property
    def _relations(self) -> dict[str, Any]:
        return {f"{each.schema}.{each.alias}".lower(): each for each in self._nodes("model") + self._nodes("snapshot")}

    def _nodes(self, kind: str) -> list[Any]:
        nodes = getattr(self._adapter.get_macro_resolver(), "nodes", {}).values()
        return [each for each in nodes if each.resource_type == kind]

    def _compiled(self, node: Any) -> str:
        from dbt.compilation import Compiler

        # dbt may have compiled it already, and would then not put its ephemeral models in again.
        node = deepcopy(node)
        node.extra_ctes, node.extra_ctes_injected = [], False
        manifest = self._adapter.get_macro_resolver()
        return str(Compiler(self._config).compile_node(node, manifest, {}, write=False).compiled_code)


def variables_of(config: Any) -> dict[str, Any]:
    """Not through var(), which would render a reason as a template. `dbt debug` has none."""
    if not hasattr(config, "vars"):
        return {}
    in_project = config.vars.to_dict()
    return in_project | in_project.get(NAME, {}) | config.cli_vars

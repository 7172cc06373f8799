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

    def ours_behind(self, relation: str) -> set[str]:
        """The names of our models and sources that a user's own model is made from. One of ours has none."""
        manifest, node = self._adapter.get_macro_resolver(), self._relations.get(relation)
        waiting, seen, found = [node] if node and not is_ours(node) else [], set[str](), set[str]()
        while waiting:
            for key in set(getattr(getattr(waiting.pop(), "depends_on", None), "nodes", ())) - seen:
                seen.add(key)
                waiting.append(parent := manifest.nodes.get(key) or manifest.sources[key])
                found |= {parent.name} if is_ours(parent) else set()
        return found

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

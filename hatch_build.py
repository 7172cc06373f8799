"""Puts the dbt project inside the wheel."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROJECT = [
    "dbt_project.yml", "profiles.yml", "packages.yml", "selectors.yml", "analyses", "macros", "models", "seeds",
    "tests/generic", "tests/singular",
]  # fmt: skip


class ShipProject(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            build_data["force_include"] |= {path: f"mwhistory/dbt_project/{path}" for path in PROJECT}

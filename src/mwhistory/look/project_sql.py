"""The dbt project's views and analyses as DuckDB's SQL, without dbt, which takes seconds to start."""

import re
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from jinja2 import Environment, StrictUndefined

from mwhistory.project import PROJECT_DIR

MACROS = ["dialect/dialect", "dialect/nested", "dialect/scalars", "counting", "latest", "wikistats"]


def project_queries() -> dict[str, Path]:
    files = [*PROJECT_DIR.glob("models/wikistats/*.sql"), *PROJECT_DIR.glob("analyses/*.sql")]
    return {path.stem: path for path in sorted(files)}


def macro_files() -> list[Path]:
    return [PROJECT_DIR / "macros" / f"{name}.sql" for name in MACROS]


def rendered(file: Path) -> str:
    """A `ref` gives the model's bare name."""
    return _environment().from_string(file.read_text("utf-8")).render()


@cache
def _environment() -> Environment:
    environment = Environment(undefined=StrictUndefined, extensions=["jinja2.ext.do"], autoescape=False)
    known: dict[str, Any] = environment.globals
    known.update(
        ref=lambda name: name,
        config=lambda **_: "",
        var=lambda name, default: default,
        modules=SimpleNamespace(re=re),
        adapter=SimpleNamespace(dispatch=lambda name: known[f"duckdb__{name}"]),
    )
    text = "".join(file.read_text("utf-8") for file in macro_files())
    known.update(vars(environment.from_string(text).module))
    return environment

"""The dbt project's views and analyses as DuckDB's SQL, without dbt, which takes seconds to start."""

import json
import re
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn

import yaml
from jinja2 import Environment, StrictUndefined, UndefinedError

from mwhistory.engines.interface import SOURCE_SCHEMA
from mwhistory.system.project import PROJECT_DIR

MACRO = re.compile(r"(?s)\{%-?\s*macro (\w+).*?endmacro\s*-?%}")


def project_queries() -> dict[str, Path]:
    files = [
        path
        for each in ("models/views/*", "models/wikistats/*", "analyses/**/*")
        for path in PROJECT_DIR.glob(f"{each}.sql")
    ]
    return {path.stem: path for path in sorted(files)}


def model_file(name: str) -> Path:
    return next(PROJECT_DIR.glob(f"models/*/{name}.sql"))


def macro_files() -> list[Path]:
    return sorted(PROJECT_DIR.glob("macros/**/*.sql"))


def rendered(file: Path, schema: str = "", bots: Any = None, **known: Any) -> str:
    """A `ref` gives the model's bare name, unless there is a schema. `bots` is that var."""
    environment = _environment(PROJECT_DIR, f"{schema}." if schema else "", json.dumps(bots or []))
    return environment.from_string(file.read_text("utf-8")).render(known)


def macro(name: str, *arguments: str) -> str:
    return str(_environment(PROJECT_DIR, "", "[]").globals[name](*arguments))  # type: ignore[operator]


class _Returned(Exception):
    """What dbt's `return` does."""


class _Macros:
    """The project's macros, each compiled when it is first called."""

    def __init__(self, environment: Environment) -> None:
        self._texts = {each[1]: each[0] for file in macro_files() for each in MACRO.finditer(file.read_text("utf-8"))}
        self._compiled = cache(lambda name: self._compile(environment, name))

    def _compile(self, environment: Environment, name: str) -> Any:
        """Under another name, as Jinja keeps one that begins with an underscore to itself."""
        return vars(environment.from_string(self._texts[name].replace(f"macro {name}", "macro it", 1)).module)["it"]

    def by_name(self) -> dict[str, Any]:
        return {name: partial(self._call, name) for name in self._texts}

    def _call(self, name: str, /, *arguments: Any, **named: Any) -> Any:
        try:
            return self._compiled(name)(*arguments, **named)
        except _Returned as returned:
            return returned.args[0]


def _return(value: Any) -> NoReturn:
    raise _Returned(value)


@cache
def _environment(project: Path, prefix: str, bots: str) -> Environment:
    environment = Environment(undefined=StrictUndefined, extensions=["jinja2.ext.do"], autoescape=False)
    settings = yaml.safe_load((project / "dbt_project.yml").read_text("utf-8")).get("vars", {})
    settings["bots"], macros = json.loads(bots), _Macros(environment).by_name()
    if not prefix:  # A bare name has only one snapshot.
        macros["latest"] = str

    def var(name: str, *default: Any) -> Any:
        if name not in settings and not default:
            raise UndefinedError(f"The var {name} has no default.")
        return settings.get(name, *default)

    environment.globals.update(
        macros | {"return": _return},
        mwhistory=SimpleNamespace(**macros),
        ref=lambda *names: prefix + names[-1],
        source=lambda _, table: f"{SOURCE_SCHEMA}.{table}",
        config=lambda **_: "",
        var=var,
        modules=SimpleNamespace(re=re),
        adapter=SimpleNamespace(dispatch=lambda name, *_: macros.get(f"duckdb__{name}") or macros[f"default__{name}"]),
    )
    return environment

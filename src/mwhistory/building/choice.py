"""Which dbt target `mwhistory` builds on: the embedded one, unless another is named or it cannot serve."""

import os
import re
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from mwhistory.building.input import BuildInput
from mwhistory.durable import read_json, write_json
from mwhistory.engine import Target
from mwhistory.project import PROJECT_DIR
from mwhistory.publish.publications import all_publications
from mwhistory.storage import is_remote

EMBEDDED = "embedded"
SHIPPED_DEFAULT = "env_var('MWHISTORY_TARGET', 'local')"
ALL_CORES = {"spark.master": "local[*]"}
SHIPPED_LOCAL = {"type": "mwspark", "schema": "mwhistory", "threads": 3, "server_side_parameters": ALL_CORES}
# How DuckDB, dbt and Python refuse what was written for Spark.
DIALECT_FAULT = re.compile(r"(Parser|Binder|Catalog|Conversion|Invalid Input|Not implemented|Compilation|Python) Error")


class Choice(NamedTuple):
    # None stands for the profile's default.
    target: str | None
    why_spark: str | None = None
    may_fall_back: bool = False


def profiles_folder() -> Path:
    return Path(os.environ.get("DBT_PROFILES_DIR") or os.environ.get("DBT_ENGINE_PROFILES_DIR") or PROJECT_DIR)


def choose_target(build: BuildInput, project: bytes) -> Choice:
    if named := os.environ.get("DBT_TARGET") or os.environ.get("DBT_ENGINE_TARGET"):
        return Choice(named)
    if named := os.environ.get("MWHISTORY_TARGET"):
        return Choice(EMBEDDED if named == EMBEDDED else None)
    why = _why_spark(build, project)
    return Choice(None, why) if why else Choice(EMBEDDED, may_fall_back=True)


def foreseen_target(build: BuildInput) -> Target | None:
    """The `local` target, where it is certain before dbt has read the profile."""
    profiles = profiles_folder() / "profiles.yml"
    if os.environ.get("MWHISTORY_TARGET") != "local" or _why_spark(build, b""):
        return None
    try:
        local = yaml.safe_load(profiles.read_text("utf-8"))["mwhistory"]["outputs"]["local"]
    except (yaml.YAMLError, KeyError, TypeError):
        return None
    return Target(parameters=ALL_CORES) if local == SHIPPED_LOCAL else None


def dialect_fault(build: BuildInput, project: bytes, result: Any) -> str | None:
    """Why a failed build needs Spark, if it does. That is remembered until the project changes."""
    for each in result.result or []:
        if each.status == "error" and (fault := DIALECT_FAULT.search(each.message or "")):
            why = f"{each.node.name} does not run on the embedded engine ({fault[0]})"
            if fault[1] not in ("Invalid Input", "Conversion"):
                write_json(_memory(build), {sha256(project).hexdigest(): why})
            return why
    if fault := DIALECT_FAULT.search(str(result.exception)):
        return f"the project does not run on the embedded engine ({fault[0]})"
    return None


def _why_spark(build: BuildInput, project: bytes) -> str | None:
    profiles = profiles_folder() / "profiles.yml"
    text = profiles.read_text("utf-8") if profiles.parent.resolve() == PROJECT_DIR.resolve() else ""
    if SHIPPED_DEFAULT not in text or "type: mwduck" not in text:
        return f"{profiles} is a profile of your own"
    if build.has_avro:
        return "the input has Avro files"
    if any(is_remote(load.layout or "") for load in build.loads.values()):
        return "the input is in a cluster's storage"
    if any(is_remote(part) for each in all_publications(build.home) for part in each.parts.values()):
        return "a snapshot is published in a cluster's storage"
    return read_json(_memory(build)).get(sha256(project).hexdigest()) if _memory(build).exists() else None


def _memory(build: BuildInput) -> Path:
    return build.home.root / "dbt" / "needs-spark.json"

"""Which dbt target `mwhistory` builds on: the embedded one, unless another is named or it cannot serve."""

import os
import re
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from mwhistory.building.input import BuildInput
from mwhistory.engines.interface import Target
from mwhistory.home.publications import all_publications
from mwhistory.system.durable import read_json, write_json
from mwhistory.system.project import PROJECT_DIR
from mwhistory.system.storage import is_remote

EMBEDDED = "embedded"
SHIPPED_DEFAULT = "env_var('MWHISTORY_TARGET', 'local')"
# How DuckDB refuses SQL that was written for Spark.
DIALECT_FAULT = re.compile(r"(Parser|Binder|Catalog) Error")
OUR_FOLDERS = {
    "staging", "revisions", "log_events", "components", "evidence", "states", "denormalised", "check", "reduced",
    "published", "wikistats", "constraints", "redirects", "protections", "texts", "views",
}  # fmt: skip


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
    if os.environ.get("MWHISTORY_TARGET") != "local" or _why_spark(build, b""):
        return None
    with suppress(yaml.YAMLError, KeyError, TypeError):
        local = yaml.safe_load((profiles_folder() / "profiles.yml").read_text("utf-8"))["mwhistory"]["outputs"]["local"]
        is_plain = "{{" not in repr(local) and not {"warehouse", "metastore"} & local.keys()
        if is_plain and local["type"] == "mwspark":
            return Target(parameters=local["server_side_parameters"])
    return None


def dialect_fault(build: BuildInput, project: bytes, result: Any) -> str | None:
    """Why a failed build needs Spark, if it does. That is remembered until the project changes."""
    failed = [each for each in failures(result) if each.status == "error"]
    faults = [DIALECT_FAULT.search(each.message or "") if _is_users_sql(each.node) else None for each in failed]
    if not faults or not all(faults) or not (fault := faults[0]):
        return None
    why = f"{failed[0].node.name} does not run on the embedded engine ({fault[0]})"
    write_json(_memory(build), {sha256(project).hexdigest(): why})
    return why


def is_ours(node: Any) -> bool:
    """Each of our models lies in one of our folders, and is described there."""
    is_described = node.resource_type != "model" or node.patch_path
    return bool(node.package_name == "mwhistory" and node.fqn[1] in OUR_FOLDERS and is_described)


def failures(result: Any) -> list[Any]:
    """dbt also reports an error for each model that it did not try, because an ephemeral one before it was skipped."""
    return [each for each in result.result or [] if each.status in ("error", "fail") and each.timing]


def _is_users_sql(node: Any) -> bool:
    return not is_ours(node) and getattr(node, "language", "sql") == "sql"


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
    return build.home.root / "dbt" / "sql-for-spark.json"

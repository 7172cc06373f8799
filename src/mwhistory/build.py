"""Runs `dbt build` in this process for one snapshot, and tells what came of it."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from mwhistory.errors import Failure
from mwhistory.home import USE_SAMPLE, Home
from mwhistory.project import PROJECT_DIR
from mwhistory.publish.publications import Publication, chosen_publication
from mwhistory.spark.build_input import BuildInput
from mwhistory.spark.java import find_java

# What checks the project's code rather than a wiki's data, or needs no wiki. Plain `dbt build` runs it all.
LEFT_OUT = ["resource_type:unit_test", "resource_type:seed", "tag:constraints", "tag:repeats_a_guard"]
NOTE = "note: "


def build(
    home: Home,
    snapshot: str | None = None,
    accepted_reason: str | None = None,
    note: Callable[[str], None] = print,
    step: Callable[[str, int, int], None] = lambda name, done, total: None,
) -> Publication:
    """Raises Failure if the snapshot is refused or a model fails. `step` hears of each finished model and test."""
    with home.lock():
        snapshot = BuildInput.choose(home, snapshot, accepted_reason).snapshot
        find_java()
        variables = {"snapshot": snapshot} | ({"accept": accepted_reason} if accepted_reason else {})
        result = run_dbt(home, ["build", "--exclude", *LEFT_OUT], variables, _listener(note, step))
        if not result.success:
            raise Failure(_why(home, result))
        return chosen_publication(home, snapshot)


def run_dbt(home: Home, arguments: list[str], variables: dict[str, Any], listener: Callable[[Any], None]) -> Any:
    """Nothing is written to the project's folder, which may be inside an installed package."""
    from dbt.cli.main import dbtRunner

    from mwhistory.spark.warehouse import Warehouse

    profiles = os.environ.get("DBT_PROFILES_DIR") or PROJECT_DIR
    places = {
        "project-dir": PROJECT_DIR,
        "profiles-dir": profiles,
        "target-path": home.root / "dbt",
        "log-path": home.root / "logs",
    }
    options = [text for name, path in places.items() for text in (f"--{name}", str(path))]
    options += ["--vars", json.dumps(variables, ensure_ascii=False), "--no-use-colors"]
    environment = (
        {"MWHISTORY_HOME": str(home.root.parent), USE_SAMPLE: "1"}
        if home.is_sample
        else {"MWHISTORY_HOME": str(home.root)}
    )
    with _environment(environment):
        try:
            return dbtRunner(callbacks=[listener]).invoke([*arguments, *options])
        finally:
            Warehouse.close()


def _listener(note: Callable[[str], None], step: Callable[[str, int, int], None]) -> Callable[[Any], None]:
    done = 0

    def listen(event: Any) -> None:
        nonlocal done
        if event.info.name == "JinjaLogInfo" and event.data.msg.startswith(NOTE):
            note(event.data.msg.removeprefix(NOTE))
        elif event.info.name in ("LogModelResult", "LogTestResult"):
            done += 1
            step(event.data.node_info.node_name, done, getattr(event.data, "total", 0) or event.data.num_models)

    return listen


def _why(home: Home, result: Any) -> str:
    failed = [each for each in result.result or [] if each.status in ("error", "fail")]
    messages = [f"{each.node.name}: {each.message}" for each in failed] or [str(result.exception)]
    for message in messages:
        if (start := message.find("Snapshot ")) >= 0 and " is refused " in message:
            first, *lines = (line.strip() for line in message[start:].splitlines())
            return "\n".join([first, *(f"  {line}" for line in lines[:-1]), lines[-1]])
    summary = "\n".join(line[:400] for message in messages for line in message.splitlines()[:5])
    return f"The build failed.\n{summary}\nThe whole story is in {home.root / 'logs'}."


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value

"""Runs `dbt build` in this process for one snapshot, and tells what came of it."""

import json
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from mwhistory.building.bots import remembered_bots
from mwhistory.building.choice import (
    EMBEDDED,
    Choice,
    choose_target,
    dialect_fault,
    failures,
    foreseen_target,
    profiles_folder,
)
from mwhistory.building.currency import note_as_current
from mwhistory.building.disk import check_room
from mwhistory.building.input import BuildInput
from mwhistory.building.progress import Listener, Step
from mwhistory.building.project_files import project_text, reads_var, shared_parse
from mwhistory.building.session import BuildSession
from mwhistory.engines.spark.java import find_java
from mwhistory.home.folder import Home
from mwhistory.home.publications import Publication, damage_to_snapshot, refuse_damage
from mwhistory.home.tables import TableRegistry
from mwhistory.system.durable import NO_ROOM, DiskFull, writing_to
from mwhistory.system.errors import Failure
from mwhistory.system.memory import memory_bytes
from mwhistory.system.processes import attempt_ahead
from mwhistory.system.project import PROJECT_DIR
from mwhistory.system.storage import folder_names

# What checks the project's code rather than a wiki's data, or needs no wiki. Plain `dbt build` runs it all.
LEFT_OUT = ["resource_type:unit_test", "resource_type:seed", "tag:constraints", "tag:repeats_a_guard"]


class Outcome(NamedTuple):
    result: Any
    publication: Publication | None
    refusal: Failure | None


def build(
    home: Home,
    snapshot: str | None = None,
    accepted_reason: str | None = None,
    note: Callable[[str], None] = print,
    step: Step = lambda name, done, total: None,
) -> Publication | None:
    """Raises Failure if the snapshot is refused or a model fails. Gives None for a build that may not publish."""
    memory_bytes()
    with home.lock(), _freeing_a_full_disk(home):
        chosen, project = BuildInput.choose(home, snapshot, accepted_reason), project_text()
        choice = choose_target(chosen, project)
        is_on_this_machine = choice.target == EMBEDDED or foreseen_target(chosen)
        if is_on_this_machine and (shortage := check_room(chosen)):
            note(shortage)
        outcome = _attempt(chosen, choice, project, note, step)
        if choice.may_fall_back and (why_spark := dialect_fault(chosen, project, outcome.result)):
            outcome = _attempt(chosen, Choice(None, why_spark), project, note, step)
        if not outcome.result.success:
            lines = (line[:1_000] for message in _messages(outcome.result) for line in message.splitlines()[:5])
            raise Failure("\n".join(["The build failed.", *lines, f"The whole story is in {home.root / 'logs'}."]))
        TableRegistry(home).forget_recipes()
        if outcome.publication:
            note_as_current(home, outcome.publication)
        return outcome.publication


@contextmanager
def _freeing_a_full_disk(home: Home) -> Iterator[None]:
    try:
        with writing_to(home.root):
            yield
    except DiskFull:
        shutil.rmtree(home.root / "tmp", ignore_errors=True)
        with suppress(DiskFull):
            TableRegistry(home).drop_unfinished()
        raise


def _attempt(chosen: BuildInput, choice: Choice, project: bytes, note: Callable[[str], None], step: Step) -> Outcome:
    if choice.why_spark:
        note(f"Building on Spark, because {choice.why_spark}.")
    if choice.target != EMBEDDED:
        find_java()
    with ExitStack() as afterwards:
        if not choice.target and (local := foreseen_target(chosen)):
            from mwhistory.engines.spark.session import start

            # Spark starts while dbt is imported.
            afterwards.callback(attempt_ahead(partial(start, chosen.home, local, chosen.size)).join)
        outcome = _run_dbt(chosen, choice.target, project, Listener(note, step))
    if outcome.refusal:
        raise outcome.refusal
    _explain_by_the_disk(chosen.home, outcome.result)
    return outcome


def _run_dbt(chosen: BuildInput, target: str | None, project: bytes, listener: Listener) -> Outcome:
    """Nothing is written to the project's folder, which may be inside an installed package."""
    from dbt.cli.main import dbtRunner

    artifacts = chosen.home.root / "dbt"
    # Any change of a var makes dbt parse the whole project again.
    variables = {"snapshot": chosen.snapshot, "accept": chosen.accepted_reason, "bots": remembered_bots(chosen.home)}
    variables = {name: value for name, value in variables.items() if value and reads_var(project, name)}
    given = {
        "project-dir": PROJECT_DIR,
        "profiles-dir": profiles_folder(),
        "target": target,
        "target-path": artifacts,
        "log-path": chosen.home.root / "logs",
        "vars": json.dumps(variables, ensure_ascii=False),
    }
    options = [text for name, value in given.items() if value for text in (f"--{name}", str(value))]
    with BuildSession.reserved_for(chosen), shared_parse(artifacts, target), listener:
        result = dbtRunner(callbacks=[listener]).invoke(["build", *options, "--no-use-colors", "--exclude", *LEFT_OUT])
        ended = BuildSession.current
        return Outcome(result, ended.publication if ended else None, ended.refusal if ended else None)


def _messages(result: Any) -> list[str]:
    return [f"{each.node.name}: {each.message}" for each in failures(result)] or [str(result.exception)]


def _explain_by_the_disk(home: Home, result: Any) -> None:
    """Raises if a build failed for want of room, on a store that is out of reach, or on a damaged file."""
    if result.success:
        return
    if cause := NO_ROOM.search(said := "\n".join(_messages(result))):
        raise DiskFull(home.root, cause[0])
    if re.search(r"s3a://|awssdk", said):
        for folder in TableRegistry(home).remote_roots():
            folder_names(folder)
    # Reading all of a cluster's storage would take too long.
    if not TableRegistry(home).remote_roots():
        for snapshot in home.all_snapshots():
            refuse_damage(damage_to_snapshot(home, snapshot, is_thorough=True))

"""Turns dbt's events, and what the engine knows of the table that it writes, into the share of a build that is done."""

import threading
from collections.abc import Callable
from typing import Any

from mwhistory.building.session import BuildSession

NOTE = "note: "
# Thousandths of a large build's time. All other models and tests share the rest.
WEIGHTS = {
    "stg_revisions": 80,
    "int_revisions": 90,
    "int_log_events": 60,
    "int_user_walk": 40,
    "int_page_walk": 120,
    "int_redirect_spans": 30,
    "int_performer_moments": 40,
    "candidate_history": 150,
    "history_metrics": 30,
    "guard_invariants": 20,
    "int_digested_edits": 30,
    "candidate_reduced": 110,
    "reduced_metrics": 40,
}
WHOLE = 1000
SECONDS_BETWEEN_LOOKS = 0.5

Step = Callable[[str, int, int], None]


class Listener:
    def __init__(self, note: Callable[[str], None], step: Step) -> None:
        self._note = note
        self._step = step
        self._done = self._shown = 0.0
        self._name = "starting"
        self._ended = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> "Listener":
        self._watcher.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._ended.set()
        self._watcher.join()

    def __call__(self, event: Any) -> None:
        kind, data = event.info.name, event.data
        if kind == "JinjaLogInfo" and data.msg.startswith(NOTE):
            self._note(data.msg.removeprefix(NOTE))
        elif kind == "LogStartLine":
            self._name = data.node_info.node_name
        elif kind in ("LogModelResult", "LogTestResult"):
            others = max(1, (getattr(data, "total", 0) or data.num_models) - len(WEIGHTS))
            self._done += WEIGHTS.get(data.node_info.node_name, (WHOLE - sum(WEIGHTS.values())) / others)
            self._show(self._name, self._done)

    def _watch(self) -> None:
        while not self._ended.wait(SECONDS_BETWEEN_LOOKS):
            warehouse = BuildSession.current
            location, share = (warehouse and warehouse.engine.progress()) or ("", 0)
            name = location.rpartition("/")[0].rpartition(".")[2] or self._name
            self._show(name, self._done + share * WEIGHTS.get(name, 0))

    def _show(self, name: str, done: float) -> None:
        self._shown = max(self._shown, done)
        self._step(name, min(int(self._shown), WHOLE), WHOLE)

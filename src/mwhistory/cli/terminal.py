"""Progress and notes on standard error: a bar on a terminal, plain lines in a pipe."""

import os
import re
import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO

from rich import progress
from rich.console import Console

from mwhistory.system.reporting import Reporter
from mwhistory.system.words import printable

SECONDS_BETWEEN_LINES = 5
NUMBERS = re.compile(r"[\d,]+")


class Progress(Reporter):
    def __init__(self, activity: str, file: TextIO | None = None) -> None:
        self._activity = activity
        self._console = Console(file=file or sys.stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)
        label = progress.TextColumn("{task.description}", markup=False)
        columns = [
            progress.SpinnerColumn(),
            progress.BarColumn(24),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            label,
        ]
        self._bar = progress.Progress(
            *columns, console=self._console, transient=True, redirect_stdout=False, redirect_stderr=False,
            disable=not self._console.is_terminal,
        )  # fmt: skip
        self._task = self._bar.add_task(activity, total=None)
        self._last_line = time.monotonic()

    def __enter__(self) -> "Progress":
        if self._console.is_terminal:
            self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._console.is_terminal:
            self._bar.stop()

    def say(self, line: str) -> None:
        self._console.print(printable(line))

    def note(self, text: str) -> None:
        self.say(f"note: {text}")

    def warn(self, text: str) -> None:
        self.say(f"warning: {text}")

    def step(self, name: str, done: int, total: int) -> None:
        self._bar.update(self._task, completed=done, total=total or None, description=f"{self._activity}: {name}")
        if not self._console.is_terminal and time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            self.say(f"{self._activity}: {f'{min(done / total, 1):.0%}, ' if total else ''}{name}")


class Quiet(Progress):
    """Gives only warnings, and of those not the `known` ones, whatever their numbers."""

    def __init__(self, activity: str, file: TextIO | None = None, known: Iterable[str] = ()) -> None:
        super().__init__(activity, file)
        self._known = {NUMBERS.sub("", each) for each in known}

    def note(self, text: str) -> None: ...

    def step(self, name: str, done: int, total: int) -> None: ...

    def warn(self, text: str) -> None:
        if NUMBERS.sub("", text) not in self._known:
            super().warn(text)


@contextmanager
def engine_at_work(activity: str, log: Path, is_verbose: bool, is_quiet: bool = False) -> Iterator[Progress]:
    """Sends what dbt and its engine print to a log file, and makes Ctrl-C end them at once."""
    with ExitStack() as stack:
        if is_verbose:
            os.environ["MWHISTORY_VERBOSE"] = "1"
        shown = stack.enter_context(
            (Quiet if is_quiet else Progress)(activity, None if is_verbose else stack.enter_context(_noise_to(log)))
        )

        def interrupt(number: int, frame: Any) -> None:
            # dbt would wait for its threads. There is no need: a build survives being killed at any point.
            from mwhistory.system.processes import end_children

            shown.__exit__()
            end_children()
            shown.say("Interrupted. What was published is as it was.")
            os._exit(128 + number)

        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.signal(number, interrupt))
        yield shown


@contextmanager
def _noise_to(log: Path) -> Iterator[TextIO]:
    """By file descriptor, because the JVM inherits those. Gives a way to the real standard error."""
    log.parent.mkdir(parents=True, exist_ok=True)
    sys.stdout.flush()
    saved = os.dup(1), os.dup(2)
    # The file stays open: dbt's logger keeps hold of whatever standard output was.
    file = log.open("a", encoding="utf-8", buffering=1)
    try:
        with redirect_stdout(file), redirect_stderr(file), open(saved[1], "w", encoding="utf-8", closefd=False) as real:
            os.dup2(file.fileno(), 1)
            os.dup2(file.fileno(), 2)
            yield real
    finally:
        for descriptor, copy in enumerate(saved, 1):
            os.dup2(copy, descriptor)
            os.close(copy)

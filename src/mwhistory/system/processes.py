"""The processes that this one starts: Python workers, and any JVM."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from mwhistory.system.container import core_limit
from mwhistory.system.errors import Failure

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
Result = TypeVar("Result")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(min(cores, core_limit()))


class Workers:
    """Runs functions in Python processes that start when needed.

    Unlike those of `multiprocessing`, they import no user's script, and they end with this process however it ends.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._threads = ThreadPoolExecutor(count)
        self._own = threading.local()
        self._started: list[subprocess.Popen[bytes]] = []

    def submit(self, function: Callable[..., Result], *arguments: Any) -> "Future[Result]":
        return self._threads.submit(self._call, function, arguments)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._started:
            worker.kill()
        self._threads.shutdown()
        for worker in self._started:
            with suppress(BrokenPipeError):
                worker.communicate()

    def _call(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        if not hasattr(self._own, "worker"):
            command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
            self._own.worker = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=os.environ | ONE_THREAD
            )
            self._started.append(self._own.worker)
        try:
            pickle.dump((function, arguments), self._own.worker.stdin, pickle.HIGHEST_PROTOCOL)
            self._own.worker.stdin.flush()
            result = pickle.load(self._own.worker.stdout)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            del self._own.worker
            raise Failure("A Python worker ended early, most likely for lack of memory.") from None
        if isinstance(result, Failure):
            raise result
        return result


class WithoutPandas:
    """Arrow imports pandas, if it can, to see whether a list is a Series. That takes as long as 50,000 rows."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("A worker does without pandas.")


def attempt_ahead(work: Callable[[], object]) -> threading.Thread:
    """Starts work that is needed soon. If it fails, it fails again then, where that is reported."""

    def attempt() -> None:
        # Each file and each call to a JVM would otherwise wait 5 ms for the main thread to yield the interpreter.
        sys.setswitchinterval(0.00005)
        with suppress(Exception):
            work()
        sys.setswitchinterval(0.005)

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    return thread


def end_children() -> None:
    me = psutil.Process()
    children = me.children()
    for descendant in me.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            descendant.kill()
    psutil.wait_procs(children, timeout=5)


if __name__ == "__main__":
    sys.meta_path.insert(0, WithoutPandas())
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        job, given = pickle.load(sys.stdin.buffer)
        try:
            outcome = job(*given)
        except Failure as failure:
            outcome = failure
        except Exception as error:
            outcome = Failure(f"A Python worker failed. {type(error).__name__}: {error}")
        pickle.dump(outcome, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()
        del job, given, outcome

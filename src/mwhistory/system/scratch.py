"""Folders for a command's temporary files, which may hold private rows.

Each is locked while its process lives. So one that a killed process left can be told, and the next run clears it.
"""

import fcntl
import os
import shutil
import tempfile
import weakref
from contextlib import suppress
from pathlib import Path

from mwhistory.system.durable import unique_name

# An earlier release's indexes have the second.
PREFIXES = ("mwhistory-scratch-", "mwhistory-index-")
_open: "weakref.WeakSet[Scratch]" = weakref.WeakSet()


class Scratch:
    """By default in the system's temporary folder. Only its owner can read it."""

    def __init__(self, parent: Path | None = None, prefix: str = PREFIXES[0]) -> None:
        for each in [prefix] if parent else PREFIXES:
            clear_abandoned(parent or Path(tempfile.gettempdir()), each)
        descriptor = None
        while descriptor is None:
            self.path = (parent or Path(tempfile.gettempdir())) / f"{prefix}{unique_name()}"
            self.path.mkdir(0o700, parents=True)
            descriptor = _held(self.path)
        self.close = weakref.finalize(self, _remove, self.path, descriptor)
        _open.add(self)

    def __enter__(self) -> Path:
        return self.path

    def __exit__(self, *exception: object) -> None:
        self.close()


def clear_abandoned(parent: Path, prefix: str) -> None:
    for folder in parent.glob(f"{prefix}*"):
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(folder, ignore_errors=True)
            finally:
                os.close(descriptor)


def close_all() -> None:
    """For a process that ends without unwinding."""
    for each in list(_open):
        each.close()


def _held(folder: Path) -> int | None:
    """None if another process has cleared the folder in the instant before it was locked."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except FileNotFoundError:
        return None
    with suppress(OSError):  # Where a file system has no locks, nothing is cleared either.
        fcntl.flock(descriptor, fcntl.LOCK_SH)
    if folder.exists():
        return descriptor
    os.close(descriptor)
    return None


def _remove(folder: Path, descriptor: int) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    os.close(descriptor)

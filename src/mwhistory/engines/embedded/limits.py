"""Keeps a DuckDB within MWHISTORY_MEMORY."""

import os
from pathlib import Path
from typing import Any

from mwhistory.system.errors import Failure
from mwhistory.system.memory import memory_bytes
from mwhistory.system.processes import usable_cores

BYTES_PER_CORE = 500 << 20
# The rest is for Python, its workers, and what DuckDB does not count.
SHARE_OF_MEMORY = 0.7


class OutOfMemory(Failure):
    def __init__(self, error: Exception, more: str = "") -> None:
        cause = str(error).splitlines()[0]
        super().__init__(f"The memory did not suffice: {cause}\nRaise MWHISTORY_MEMORY, or free some disk.{more}")


def memory() -> int:
    return int(memory_bytes() * SHARE_OF_MEMORY)


def cores() -> int:
    return max(1, min(usable_cores(), memory_bytes() // BYTES_PER_CORE))


def settings(spill: Path) -> dict[str, Any]:
    return {
        "autoinstall_known_extensions": False,
        "enable_external_file_cache": False,
        "memory_limit": f"{memory()}B",
        "temp_directory": str(spill),
        "threads": cores(),
    }


def least_slices() -> int:
    """More than one shows on a small wiki whether a model's `in_slice` conditions are right."""
    given = os.environ.get("MWHISTORY_LEAST_SLICES", "")
    return int(given) if given.isdecimal() else 1

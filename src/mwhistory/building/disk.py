"""Whether the home's disk has room for a build."""

import shutil

from mwhistory.building.input import BuildInput
from mwhistory.home.tables import TableRegistry
from mwhistory.system.errors import Failure
from mwhistory.system.words import in_bytes

# Tables and scratch files at their peak, for a wiki with a long log. `make benchmark CASES=dense` prints it.
DISK_PER_INPUT_BYTE = 5.5


def check_room(build: BuildInput) -> str | None:
    """Wikis differ, so a disk that falls somewhat short only gives words of warning."""
    needed = int(build.size * DISK_PER_INPUT_BYTE) - TableRegistry(build.home).resumable_bytes()
    free = shutil.disk_usage(build.home.root).free
    if needed <= free:
        return None
    words = (
        f"This build needs about {in_bytes(needed)} of disk, and {build.home.root} has {in_bytes(free)} free. "
        "Free some space, or move the home: `mwhistory remove --keep N` frees what older snapshots take."
    )
    if needed > 2 * free:
        raise Failure(words)
    return words

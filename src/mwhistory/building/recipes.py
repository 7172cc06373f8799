"""What a table is made of, as one hash. A build that follows an unfinished one keeps the tables whose recipe holds."""

from functools import cache
from hashlib import sha256
from pathlib import Path

import mwhistory
from mwhistory.building.input import BuildInput
from mwhistory.storage import is_remote


def digest(*ingredients: object) -> str:
    return sha256(repr(ingredients).encode()).hexdigest()


def of_input(build: BuildInput) -> str:
    """By its content: `mwhistory run` loads its source again, maybe into other folders."""
    loaded = {wiki: (load.files or load.folder, load.layout, load.stale_since) for wiki, load in build.loads.items()}
    in_place = [
        (file, None if is_remote(file.location) else Path(file.location).stat().st_mtime_ns)
        for files in build.files.values()
        for file in files
        if not Path(file.location).is_relative_to(build.home.root / "raw")
    ]
    return digest(build.snapshot, loaded, sorted(in_place), build.reference and build.reference.parts, _of_product())


@cache
def _of_product() -> str:
    """The walks are Python, which no model's code shows."""
    return digest([path.read_bytes() for path in sorted(Path(mwhistory.__file__).parent.rglob("*.py"))])

"""Where the mirror of a wiki that is read through its API lies."""

from hashlib import sha256
from pathlib import Path

from mwhistory.home.folder import Home


def mirror_file(home: Home, api_url: str) -> Path:
    return home.root / "fetched" / f"{sha256(api_url.encode()).hexdigest()[:16]}.sqlite"


def remove_mirror(file: Path) -> None:
    for each in file.parent.glob(f"{file.name}*"):
        each.unlink()

"""What earlier exports have left in a folder. The manifest speaks of all of it."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from mwhistory.home.publications import DATASETS
from mwhistory.publish.manifest import ABOUT_AN_EXPORT, MANIFEST_NAMES, OWN_MARK

PARQUET_FILE = r"part-\d{5}\.parquet"
OWN_FILE = re.compile(
    rf"({'|'.join(DATASETS)})(\.csv|/{PARQUET_FILE})"
    r"|(?P<snapshot>[\d-]+)/(?P<wiki>[^/]+)/(?P=snapshot)\.(?P=wiki)\.(all-time|[\d-]+)\.tsv\.bz2"
)
CSV_START = re.compile(rb"(wiki_db|project),")


def own_manifests(folder: Path) -> list[Path]:
    """The older first."""
    found = [folder / name for name in MANIFEST_NAMES if _starts_with(folder / name, re.compile(OWN_MARK))]
    return sorted(found, key=lambda path: path.stat().st_mtime_ns)


def earlier_exports(folder: Path, replaced: set[Path]) -> list[dict[str, Any]]:
    """Each with the files of it that stay. Of files that no manifest lists, all else is null."""
    paths = (each for pattern in ("*.csv", "mediawiki_*/*", "[0-9]*/*/*") for each in folder.glob(pattern))
    left = {each.relative_to(folder).as_posix() for each in paths if each not in replaced and _is_own(folder, each)}
    exports = []
    for export in [*_recorded(folder), dict.fromkeys(ABOUT_AN_EXPORT) | {"files": sorted(left)}]:
        if files := [each for each in export["files"] if each in left]:
            exports.append(export | {"files": files})
            left -= set(files)
    return exports


def _recorded(folder: Path) -> list[dict[str, Any]]:
    for path in own_manifests(folder)[-1:]:
        with suppress(ValueError, KeyError, TypeError):
            manifest = json.loads(path.read_bytes())
            files = [each for dataset in manifest["datasets"].values() for each in dataset["files"]]
            latest = {name: manifest[name] for name in ABOUT_AN_EXPORT} | {"files": files}
            return [latest, *manifest.get("earlier_exports", [])]
    return []


def _is_own(folder: Path, path: Path) -> bool:
    has_our_name = bool(OWN_FILE.fullmatch(path.relative_to(folder).as_posix()))
    return has_our_name and (path.suffix != ".csv" or _starts_with(path, CSV_START))


def _starts_with(path: Path, start: re.Pattern[bytes]) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return bool(start.match(file.read(200)))

"""Whether a build would only publish again what is published."""

from pathlib import Path

import mwhistory
from mwhistory.building.bots import remembered_bots
from mwhistory.building.input import digest
from mwhistory.building.project_files import project_text
from mwhistory.home.folder import Home
from mwhistory.home.load_records import folders_of, read_loads
from mwhistory.home.publications import Publication, find_publication
from mwhistory.system.durable import read_json, write_json


def note_as_current(home: Home, publication: Publication) -> None:
    write_json(_record(home), _ingredients(home, publication))


def is_current(home: Home, snapshot: str) -> bool:
    publication = find_publication(home, snapshot)
    if not (publication and _record(home).exists() and read_json(_record(home)) == _ingredients(home, publication)):
        return False
    return publication.is_of(read_loads(home, snapshot)) and not any(publication.damage(home, publication.parts))


def _ingredients(home: Home, publication: Publication) -> str:
    loads = read_loads(home, publication.snapshot)
    code = [path.read_bytes() for path in sorted(Path(mwhistory.__file__).parent.rglob("*.py"))]
    stale = {wiki: each.stale_since for wiki, each in loads.items()}
    return digest(publication.parts, folders_of(loads), stale, remembered_bots(home), project_text(), code)


def _record(home: Home) -> Path:
    return home.root / "dbt" / "last-published.json"

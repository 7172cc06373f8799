"""Builds the sample."""

from collections.abc import Iterator

from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads
from mwhistory.home.publications import find_publication
from mwhistory.load.sample import load_sample


def snapshots_to_build(home: Home) -> Iterator[str]:
    """The latest, and before it any that is not published as it is loaded."""
    load_sample(home)
    *earlier, latest = home.snapshots("loads")
    for snapshot in earlier:
        publication = find_publication(home, snapshot)
        if not publication or not publication.is_of(read_loads(home, snapshot)):
            yield snapshot
    yield latest

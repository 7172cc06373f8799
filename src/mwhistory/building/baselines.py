"""The published rows that a build would replace or follow. The loss guards compare it with each of them."""

from typing import NamedTuple

from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load
from mwhistory.home.publications import Publication, all_publications
from mwhistory.mediawiki.times import snapshot_order
from mwhistory.system.errors import Failure
from mwhistory.system.storage import is_remote

HISTORY = "mediawiki_history"


class Baseline(NamedTuple):
    publication: Publication
    wikis: list[str]


def baselines_of(home: Home, snapshot: str, loads: dict[str, Load], is_accepted: bool) -> list[Baseline]:
    """All wikis of the reference, any other wiki where it was last published, and what this snapshot has now."""
    published = all_publications(home)
    earlier = [each for each in published if snapshot_order(each.snapshot) < snapshot_order(snapshot)]
    found, covered = [], set[str]()
    for publication in reversed(earlier):
        is_reference = publication is earlier[-1]
        wikis = [each for each in publication.wikis if is_reference or (each in loads and each not in covered)]
        found.append(Baseline(publication, wikis))
        covered.update(wikis)
    found += [_replaced(home, each, loads, is_accepted) for each in published if each.snapshot == snapshot]
    return [each for each in found if each.wikis]


def _replaced(home: Home, publication: Publication, loads: dict[str, Load], is_accepted: bool) -> Baseline:
    """A wiki that was copied, and not loaded anew, has the revisions that it had. Files read in place may change."""
    same = {wiki for wiki, load in loads.items() if load.folder in publication.loads}
    wikis = [each for each in publication.wikis if each not in same or loads[each].layout]
    is_near = not is_remote(publication.parts[HISTORY])
    if wikis and any(publication.damage(home, [HISTORY], is_thorough=is_near)):
        if not (is_accepted or same.issuperset(wikis)):
            raise Failure(
                f"The published history of snapshot {publication.snapshot} is damaged, so the new load cannot be "
                "checked against it. `mwhistory status --verify` names the file. Restore it, or publish unchecked: "
                f"mwhistory build --snapshot {publication.snapshot} --accept REASON"
            )
        wikis = []
    return Baseline(publication, wikis)

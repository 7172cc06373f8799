"""A first snapshot that the check refused, as a publication that is not stored, so that it can be looked at."""

from mwhistory.building.input import BuildInput
from mwhistory.home.folder import Home
from mwhistory.home.load_records import folders_of, read_loads
from mwhistory.home.publications import ABOUT, DATASETS, Publication
from mwhistory.home.tables import TableRegistry
from mwhistory.home.verdicts import Verdict, find_verdict

OF_THE_CHECK = ["history_metrics", "history_verdicts", "log_coverage"]


def newest_refusal(home: Home) -> Verdict | None:
    """The verdict on the latest snapshot, if it refuses what is loaded now."""
    for snapshot in home.snapshots("loads")[-1:]:
        verdict = find_verdict(home, snapshot)
        if verdict and verdict.is_refused and verdict.loads == folders_of(read_loads(home, snapshot)):
            return verdict
    return None


def refused_publication(home: Home) -> Publication | None:
    if home.snapshots("published") or not (verdict := newest_refusal(home)):
        return None
    build, tables = BuildInput.choose(home, verdict.snapshot), TableRegistry(home)
    models = {each: each for each in OF_THE_CHECK} | {
        each: _model_of(each) for each in DATASETS if "reduced" not in each
    }
    built = {name.partition(".")[2]: name for name, each in tables.built.items() if each["input"] == build.fingerprint}
    if not built.keys() >= {*models.values()}:
        return None
    return Publication(
        verdict.snapshot,
        list(build.loads),
        verdict.loads,
        parts={part: tables.folder(built[model]) for part, model in models.items()},
        namespaces={wiki: [*map(list, listed)] for wiki, listed in build.namespaces.items()},
        about={wiki: {name: getattr(load, name) for name in ABOUT} for wiki, load in build.loads.items()},
    )


def _model_of(dataset: str) -> str:
    return "candidate_" + dataset.removeprefix("mediawiki_").removeprefix("history_")

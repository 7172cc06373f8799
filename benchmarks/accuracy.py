"""Builds the test wikis in their three forms as one snapshot, and scores them."""

from pathlib import Path

from benchmarks.measure import MWHISTORY, measure
from benchmarks.scoring import MEASURES, WIKIS, Score, score
from mwhistory.home import Home
from mwhistory.load.loader import Request, load
from mwhistory.publish.publications import chosen_publication
from mwhistory.publish.reader import Published

TRUTHS, FORMS = ["alphawiki", "betawiki"], ["modern", "legacy", "lossy"]


def load_test_wiki(home: Home, truth: str, form: str, name: str, snapshot: str = "2024-12") -> None:
    load(home, Request([str(WIKIS / truth / f"{form}.sql.gz")], name, snapshot, WIKIS / truth / "siteinfo.json.gz"))


def name_of(truth: str, form: str) -> str:
    return truth if form == "modern" else f"{truth}_{form}"


def load_every_form(home: Home, snapshot: str = "2024-12") -> None:
    for truth in TRUTHS:
        for form in FORMS:
            load_test_wiki(home, truth, form, name_of(truth, form), snapshot)


def scores_by_form(published: Published) -> dict[str, dict[str, Score]]:
    return {form: score(published, {truth: name_of(truth, form) for truth in TRUTHS}) for form in FORMS}


def accuracy(folder: Path) -> None:
    load_every_form(home := Home(folder))
    measure(*MWHISTORY, "build", home=folder)
    scores = scores_by_form(Published(home, chosen_publication(home, None)))
    print(f"{'percent right (wrong)':<24}" + "".join(f"{form:>16}" for form in FORMS))
    for name in MEASURES:
        print(
            f"{name:<24}"
            + "".join(f"{scores[form][name].right:>9.2f} ({scores[form][name].wrong:4.2f})" for form in FORMS)
        )

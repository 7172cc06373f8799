"""Builds the test wikis in each of their forms as one snapshot, and scores them."""

from pathlib import Path

from benchmarks.measure import MWHISTORY, measure
from benchmarks.scoring import WIKIS, Score, score, score_spans
from mwhistory.home.folder import Home
from mwhistory.home.publications import chosen_publication
from mwhistory.load.loader import Request, load
from mwhistory.queries.published import Published

TRUTHS = ["alphawiki", "betawiki"]
FILES = {
    "export": ["stub-meta-history.xml.gz"],
    "xml": ["stub-meta-history.xml.gz", "pages-logging.xml.gz"],
    "full": ["pages-meta-history.xml.gz", "pages-logging.xml.gz"],
}
# The forms of epsilonwiki, which alone has a truth of redirects and protections.
SPAN_FORMS = {"modern": "modern", "legacy": "legacy", "full XML": "full", "stub XML": "xml"}
# Each column of the table, with its form and its wikis.
COLUMNS = {
    "modern": ("modern", TRUTHS),
    "legacy": ("legacy", TRUTHS),
    "lossy": ("lossy", TRUTHS),
    "export alone": ("export", TRUTHS),
    "epsilonwiki": ("modern", ["epsilonwiki"]),
}


def load_test_wiki(home: Home, truth: str, form: str, name: str, snapshot: str = "2024-12") -> None:
    files = [str(WIKIS / truth / each) for each in FILES.get(form, [f"{form}.sql.gz"])]
    load(home, Request(files, name, snapshot, None if form in FILES else WIKIS / truth / "siteinfo.json.gz"))


def name_of(truth: str, form: str) -> str:
    return truth if form == "modern" else f"{truth}_{form}"


def load_every_form(home: Home, snapshot: str = "2024-12") -> None:
    wikis = {(truth, form) for form, truths in COLUMNS.values() for truth in truths}
    for truth, form in sorted(wikis | {("epsilonwiki", each) for each in SPAN_FORMS.values()}):
        load_test_wiki(home, truth, form, name_of(truth, form), snapshot)


def span_scores(published: Published) -> dict[str, dict[str, Score]]:
    return {
        column: score_spans(published, "epsilonwiki", name_of("epsilonwiki", form))
        for column, form in SPAN_FORMS.items()
    }


def scores_by_column(published: Published) -> dict[str, dict[str, Score]]:
    return {
        column: score(published, {truth: name_of(truth, form) for truth in truths})
        for column, (form, truths) in COLUMNS.items()
    }


def accuracy(folder: Path) -> None:
    load_every_form(home := Home(folder))
    measure(*MWHISTORY, "build", home=folder)
    published = Published(home, chosen_publication(home, None))
    for scores in (scores_by_column(published), span_scores(published)):
        print(f"\n{'percent right (wrong)':<24}" + "".join(f"{column:>16}" for column in scores))
        for name in scores["modern"]:
            cells = (f"{each[name].right:>8.2f} ({each[name].wrong:5.2f})" for each in scores.values())
            print(f"{name:<24}{''.join(cells)}")

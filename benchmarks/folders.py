"""A folder of many small wikis against one wiki of as many revisions, and a second run with no change."""

import gzip
from pathlib import Path

from benchmarks.loading import stub_xml
from benchmarks.measure import MWHISTORY, measure, require
from mwhistory.home.folder import Home
from mwhistory.home.publications import chosen_publication


def folder(root: Path) -> None:
    for name, wikis, revisions in (("one", 1, 100_000), ("many", 200, 500)):
        (root / name).mkdir()
        for number in range(wikis):
            with gzip.open(root / name / f"w{number}-20240103-history.xml.gz", "wt", 1) as file:
                file.writelines(each.replace("<dbname>w<", f"<dbname>w{number}<") for each in stub_xml(revisions))
    measure(*MWHISTORY, "build", home=root / "so that the project is parsed")
    one = measure(*MWHISTORY, "run", *(root / "one").iterdir(), home=root / "home of one")
    many, again = (measure(*MWHISTORY, "run", root / "many", home=root / "home") for _ in range(2))
    require(len(chosen_publication(Home(root / "home"), None).wikis), 200, "wikis published")
    print(f"\n{'One wiki of 100,000':<22}{one}\n{'200 wikis of 500':<22}{many}; ratio {many.seconds / one.seconds:.2f}")
    print(f"{'The same again':<22}{again}; ratio {again.seconds / many.seconds:.2f}", flush=True)

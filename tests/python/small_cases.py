"""The small inputs in tests/python/cases, each loaded as a wiki of its name."""

import json
from pathlib import Path

from mwhistory.load.loader import Request, load

FOLDER = Path(__file__).parent / "cases"
CASES = {path.parent.name: json.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("*/case.json"))}


def load_cases(home, snapshot):
    for name, case in CASES.items():
        files = [str(FOLDER / name / each) for each in case["load"] if each != "--siteinfo"]
        siteinfo = Path(files.pop()) if "--siteinfo" in case["load"] else None
        load(home, Request(files, name, snapshot, siteinfo))

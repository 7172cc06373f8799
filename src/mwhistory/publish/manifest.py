"""What an export says of itself. The descriptions are those of the dbt project."""

import re
from pathlib import Path
from typing import Any

import yaml

from mwhistory import __version__
from mwhistory.queries.published import Published
from mwhistory.system.project import PROJECT_DIR

OWN_MARK = rb'\{\s*"generator": "mwhistory'
# The second is for a folder where somebody else's file has the first.
MANIFEST_NAMES = "manifest.json", "mwhistory-manifest.json"
ABOUT_AN_EXPORT = "snapshot", "wikis", "format", "is_sample", "is_public"
FORMULA_NOTE = "A text that a spreadsheet would run as a formula has a ' before it. Parquet has every value as it is."
DESCRIBED = PROJECT_DIR / "models" / "published"


def manifest_of(
    published: Published, kind: str, wikis: list[str], datasets: list[str], files: list[Path]
) -> dict[str, Any]:
    blocks = dict(re.findall(r"(?s)\{% docs (\w+) %}(.*?)\{% enddocs", (DESCRIBED / "columns.md").read_text("utf-8")))

    def words(text: str) -> str:
        return " ".join(re.sub(r"\{\{ doc\('(\w+)'\) }}", lambda found: blocks[found[1]], text).split())

    def described(dataset: str) -> dict[str, Any]:
        (model,) = yaml.safe_load((DESCRIBED / f"{dataset}.yml").read_text("utf-8"))["models"]
        texts = {each["name"]: words(each.get("description", "")) for each in model["columns"]}
        return {
            "description": words(model["description"]),
            "files": [each.as_posix() for each in files if kind == "tsv" or Path(each.parts[0]).stem == dataset],
            "columns": [
                {"name": name, "type": its_type, "description": texts.get(name, "")}
                for name, its_type in published.types(published.rows_of(dataset)).items()
                if name != "page_artificial_id" or kind != "tsv"
            ],
        }

    return {
        "generator": f"mwhistory {__version__}",
        "format_version": 1,
        "snapshot": published.publication.snapshot,
        "wikis": wikis,
        "format": kind,
        "is_sample": published.home.is_sample,
        "is_public": published.is_public,
        "version": __version__,
        "vars": published.publication.variables,
        "inputs": {wiki: published.publication.about.get(wiki, {}).get("inputs") or None for wiki in wikis},
        "notes": [FORMULA_NOTE] if kind == "csv" else [],
        "datasets": {dataset: described(dataset) for dataset in datasets},
    }

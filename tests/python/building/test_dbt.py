"""Plain dbt in a fresh copy of the project, on the sample."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from fixtures import ROOT
from projects import PROJECT, all_rows, copy_project, latest, plain_dbt, query, statuses

from mwhistory.home.folder import Home
from mwhistory.home.publications import DATASETS
from simulator.sample import write_seeds


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("project"))
    if (ROOT / "dbt_packages").is_dir():
        shutil.copytree(ROOT / "dbt_packages", folder / "dbt_packages")
    return folder


@pytest.fixture(scope="module")
def home(project, target):
    with plain_dbt(home := Home(project / target), project, target) as dbt:
        result = dbt("build", "--target", target)
    assert {
        name: status for name, status in statuses(result).items() if status not in ("success", "pass", "no-op")
    } == {}
    assert sum(each.node.resource_type == "unit_test" for each in result.result) >= 8
    return home


def test_the_seeds_are_what_the_generator_writes(tmp_path):
    write_seeds(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        path.name: path.read_bytes() for path in ROOT.glob("seeds/*.csv")
    }


def test_the_sample_shows_every_kind_of_event(home):
    found = (
        latest(home.sample)
        .execute("select distinct event_entity || ' ' || event_type from mediawiki_history")
        .fetchall()
    )
    kinds = {
        "revision": "create",
        "page": "create create-page move delete restore merge",
        "user": "create rename altergroups alterblocks",
    }
    assert {each for (each,) in found} == {
        f"{entity} {kind}" for entity, listed in kinds.items() for kind in listed.split()
    }


def test_the_docs_site_describes_every_model_and_published_column(home, project, target):
    with plain_dbt(home, project, target) as dbt:
        assert dbt("docs", "generate").success
        assert {("NULL",), ("C:\\Reeds",)} & set(query("select page_title from mwhistory.sample_page"))
        assert query("select * from mwhistory.current_violations")
    manifest, catalog = (json.loads((project / f"target/{name}.json").read_text()) for name in ("manifest", "catalog"))
    models = {key: node for key, node in manifest["nodes"].items() if node["resource_type"] == "model"}
    assert [node["name"] for node in models.values() if not node["description"]] == []
    public = [key for key, node in models.items() if node["access"] == "public"]
    named = r"\.(mediawiki|wikistats)_|_verdicts|violation|\.(edits|pages|accounts|log|newcomers)$"
    assert (public, len(public)) == ([key for key in models if re.search(named, key)], 31)
    for key in public:
        described = {name for name, column in models[key]["columns"].items() if column["description"]}
        assert described == catalog["nodes"][key]["columns"].keys()
    assert len(catalog["sources"]) == len(manifest["sources"])


def test_slim_ci_builds_only_a_changed_model_and_its_descendants(java, sample, tmp_path):
    """On Spark, after a build on the embedded engine."""
    home = Home(sample.home.root.parent)
    changed = copy_project(tmp_path)
    with plain_dbt(home, changed, "local") as dbt:
        assert dbt("parse", "--target-path", "base").success
        model = changed / "models/reduced/candidate_reduced.sql"
        model.write_text(model.read_text() + "limit 7\n")
        before = all_rows(latest(home.sample)), home.sample.record("published", "2024-12").read_bytes()
        result = dbt("build", "--target", "ci", "--selector", "slim_ci", "--defer", "--favor-state", "--state", "base")
        assert result.success
        models = [each.node for each in result.result if each.node.resource_type == "model"]
        metrics = {path.stem for path in ROOT.glob("models/[vw]i*/*.sql")}
        assert {each.name for each in models} == {
            "candidate_reduced",
            "reduced_metrics",
            "reduced_verdicts",
            "snapshot_verdicts",
            *DATASETS,
            *metrics,
        }
        assert {each.schema for each in models} == {"mwhistory_ci"}
        assert len(query("select * from mwhistory_ci.mediawiki_history_reduced")) == 7
    assert (all_rows(latest(home.sample)), home.sample.record("published", "2024-12").read_bytes()) == before


def test_make_slim_ci_needs_no_java(sample, tmp_path):
    project = copy_project(tmp_path / "project", only=[*PROJECT, "Makefile", "pyproject.toml", ".dbtignore"])
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "--initial-branch=main"], ["add", "."], ["commit", "-m", "Begin"]):
        subprocess.run([*git, *command], cwd=project, check=True, capture_output=True)
    (project / ".venv").mkdir()
    (project / ".venv/bin").symlink_to(Path(sys.executable).parent)
    (project / ".venv/installed").touch()
    (model := project / "models/wikistats/wikistats_edits.sql").write_text(model.read_text() + "limit 7\n")
    home = shutil.copytree(sample.home.root.parent, tmp_path / "home")
    variables = {
        "PATH": os.environ["PATH"],
        "HOME": str(tmp_path),
        "JAVA_HOME": "/nowhere",
        "MWHISTORY_HOME": str(home),
    }
    outcome = subprocess.run(["make", "slim-ci"], cwd=project, env=variables, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout
    assert re.findall(r"OK created .* model (\S+)", outcome.stdout) == ["mwhistory_ci.wikistats_edits"]

"""`dbt deps`, and the project as a package of another."""

import re
import shlex
import shutil
import subprocess

import duckdb
import pytest
from fixtures import ROOT
from hub import hub
from projects import copy_project, latest, plain_dbt, query, statuses

import mwhistory as api
from mwhistory.home.folder import Home
from mwhistory.home.load_records import read_loads, write_loads
from mwhistory.home.tables import TableRegistry

PAGE = (ROOT / "docs/models.md").read_text()
MORE = {
    "macros/explode.sql": "{% macro explode() %}theirs{% endmacro %}{% macro doubled(x) %}2 * {{ x }}{% endmacro %}",
    "models/counts.sql": """{{ config(materialized='table', schema='marts') }}
        select count(*) as n, {{ mwhistory.list_length(mwhistory.list_of('1, 2')) }} as two
        from {{ ref('mwhistory', 'mediawiki_history') }}""",
    "models/revert_rates.sql": "select count(*) as pages from {{ source('mediawiki', 'page') }}",
    "analyses/twice.sql": "select {{ doubled('two') }} as four from {{ ref('counts') }}",
    "models/edits.sql": "select count(*) as theirs from {{ ref('mwhistory', 'edits') }}",
    "models/sizes.sql": "{{ config(materialized='table') }}"
    + " union all ".join(
        f"select count(*) as n from {{{{ ref('{each}') }}}}" for each in ("pages", "accounts", "log", "newcomers")
    ),
    "seeds/codes.csv": "code\n7\n",
}


@pytest.fixture(scope="module")
def outer(tmp_path_factory):
    """The docs' example, with some more of its own."""
    folder, ours = tmp_path_factory.mktemp("outer"), copy_project(tmp_path_factory.mktemp("ours"))
    files = {name: text for text, name in re.findall(r"(?s)```\w+\n((?:#|--) (\S+)\n.*?)```", PAGE)}
    for name, text in (files | MORE).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text.replace("PATH/TO/THIS/CHECKOUT", str(ours)))
    with pytest.MonkeyPatch.context() as patch, hub(patch), plain_dbt(Home(folder / "home"), folder) as dbt:
        assert dbt("deps").success
    return folder


@pytest.fixture(scope="module")
def built(outer, target):
    with plain_dbt(home := Home(outer / target), outer) as dbt:
        result = dbt("build", "--target", "spark" if target == "local" else target, "--exclude", "test_type:unit")
    assert result.success, result.exception or [each.message for each in result.result if each.status == "error"]
    return home, result


def test_another_project_builds_publishes_and_runs_the_expectations(built):
    home, result = built
    assert latest(home.sample).publication.snapshot == "2024-12"
    assert [each.node.name for each in result.result if each.node.resource_type == "seed"] == ["codes"]
    assert sum("expectations" in each.node.tags and each.status == "pass" for each in result.result) > 10


def test_its_results_can_be_asked_and_ours_keep_their_names(built, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(built[0].root))
    ((command, shown),) = re.findall(r"(?s)\$ mwhistory (.*?)\n(.*?)```", PAGE)
    assert mwhistory(*shlex.split(command)).out == shown
    assert mwhistory("sql", "select pages > 0 from mwhistory.revert_rates").out.split()[-1] == "true"
    assert {"monthly_moves", "counts", "twice", "codes"} <= set(mwhistory("sql", "show tables").out.split())
    db = api.connect(built[0].root)
    assert db.sql("select four, two, code from twice, mwhistory_marts.counts, codes").fetchall() == [(4, 2, 7)]
    assert db.sql("select count(*), min(n) > 0 from sizes").fetchall() == [(4, True)]
    assert "pages" not in db.sql("from revert_rates").columns


@pytest.mark.parametrize("target", ["embedded"], indirect=True)
def test_its_vars_count_and_a_refusal_stops_its_models(built, outer, tmp_path):
    project = shutil.copytree(outer, tmp_path / "outer", symlinks=True, ignore=shutil.ignore_patterns("target"))
    settings = project / "dbt_project.yml"
    settings.write_text(settings.read_text() + "  mwhistory: {min_growth: 1.5, small_slack: 0}\n")
    with plain_dbt(Home(project / "embedded"), project) as dbt:
        assert dbt("run", "--vars", "{snapshot: 2024-11}").success
        found = statuses(dbt("run"))
        assert query("select distinct upper_bound from mwhistory.history_verdicts where growth = 0") == [(2,)]
    assert (found["history_verdicts"], found["monthly_moves"], found["counts"]) == ("error", "skipped", "skipped")


def test_the_note_gives_the_command_that_turns_the_expectations_on(home, tmp_path, monkeypatch, capfd):
    project, arguments = copy_project(tmp_path / "a project"), ["--select", "source:mediawiki.revision"]
    arguments += ["--project-dir", project, "--profiles-dir", project]
    with hub(monkeypatch), plain_dbt(home, tmp_path) as dbt:
        assert dbt("run", *arguments[2:], "--select", "stg_blocks").success
        (command,) = re.findall(r"tests are off until `(.*)` has", capfd.readouterr().out)
        assert dbt("run", *arguments[2:], "--select", "stg_blocks").success
        assert "are off" not in capfd.readouterr().out
        subprocess.run(shlex.split(command), check=True, capture_output=True)
        result = dbt("test", *arguments)
    assert (result.success, len(statuses(result)), "are off" in capfd.readouterr().out) == (True, 3, False)


def test_a_profile_attaches_a_database_and_is_refused_with_a_path(home, tmp_path):
    with duckdb.connect(tmp_path / "theirs.duckdb") as db:
        db.execute("create table numbers as select 7 as n")
    project = copy_project(tmp_path / "project", only=["dbt_project.yml", "macros"])
    (project / "models").mkdir()
    (project / "models/s.yml").write_text("sources: [{name: main, database: theirs, tables: [{name: numbers}]}]")
    (project / "models/m.sql").write_text("{{ config(materialized='table') }} from {{ source('main', 'numbers') }}")
    attach = f"attach: [{{path: {tmp_path}/theirs.duckdb, read_only: true}}], extensions: [json]"
    with plain_dbt(home, project) as dbt:
        for fields in ("path: x.duckdb", f"{attach}, settings: {{integer_division: true}}"):
            profile = f"mwhistory: {{target: t, outputs: {{t: {{type: mwduck, schema: s, {fields}}}}}}}"
            (project / "profiles.yml").write_text(profile)
            assert ("cannot have `path`" in str(dbt("run").exception)) == fields.startswith("path")
        assert query("select n / 2 from s.m") == [(3,)]


@pytest.mark.parametrize("target", ["embedded"], indirect=True)
def test_a_trial_schema_publishes_nothing_and_a_refresh_marks_its_models_stale(
    built, outer, home, tmp_path, mwhistory, monkeypatch, capfd
):
    def production():
        tables = TableRegistry(own := home.sample)
        records = {each: each.read_bytes() for each in own.root.glob("[pv]*/*.json")}
        return records, {name: each for name, each in (tables.built | tables.views).items() if "pr_123" not in name}

    project = shutil.copytree(
        outer, tmp_path / "outer", symlinks=True, ignore=shutil.ignore_patterns("embedded", "local")
    )
    shutil.copytree(built[0].root, home.root)
    shutil.copytree(project / "target", project / "production")
    before, counted = production(), mwhistory("sql", "from counts").out
    (model := project / "models/counts.sql").write_text(model.read_text() + " where false")
    monkeypatch.setenv("PULL_REQUEST", "123")
    (slim,) = re.findall(r"(?m)^PULL_REQUEST=123 dbt (.*)", (ROOT / "docs/gate.md").read_text())
    with plain_dbt(home, project) as dbt:
        assert {*statuses(dbt(*shlex.split(slim)))} == {"counts", "mwhistory-on-run-start-0"}
        assert dbt("run", "--target", "trial", "--vars", "{literal_reverts: true}").success
    assert "this home belongs to the schema mwhistory" in capfd.readouterr().out
    assert (production(), mwhistory("sql", "from counts").out) == (before, counted)
    assert mwhistory("sql", "select count(*) > 500 from pr_123.mediawiki_history").out.split()[-1] == "true"
    assert "stale" not in mwhistory("status").out

    write_loads(home.sample, "2025-01", read_loads(home.sample, "2024-12"))
    assert mwhistory("build", "--snapshot", "2025-01").status == 0
    assert "Run `dbt build`" in mwhistory("sql", "from counts").err
    assert mwhistory("sql", "from monthly_moves").err == ""
    assert "mwhistory_marts.counts were not built from the latest" in mwhistory("status").out
    with plain_dbt(home, project) as dbt:
        assert dbt("build", "--select", "counts").success
    assert mwhistory("sql", "from counts").err == ""


def test_without_the_hub_a_link_takes_the_place_of_dbt_deps(outer, home, tmp_path):
    left_out = shutil.ignore_patterns("dbt_packages", "package-lock.yml", "embedded", "local", "home", "target")
    project = shutil.copytree(outer, tmp_path / "outer", ignore=left_out)
    (command,) = re.findall(r"`(mkdir -p dbt_packages.*?)`", PAGE)
    subprocess.run(
        command.replace("PATH/TO/THIS/CHECKOUT", str(copy_project(tmp_path / "ours"))),
        shell=True,
        cwd=project,
        check=True,
    )
    with plain_dbt(home, project) as dbt:
        assert dbt("run", "--select", "stg_blocks").success

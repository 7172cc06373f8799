"""A person's own dbt work, on both engines. Each invocation opens the home anew, as a new process would."""

import json
import re
import shutil

import pytest
from fixtures import ROOT
from projects import copy_project, plain_dbt, query

from mwhistory.home.folder import Home

FILES = {
    "seeds/agents.csv": "code,name\n007,O'Neill\n",
    "models/mine/plain.sql": "select count(*) as n from {{ ref('stg_revision_tags') }}",
    "models/mine/kept.sql": """{{ config(materialized='incremental', unique_key='id') }}
        select 1 as id, {{ var('n', 0) }} as n union all select 10 + {{ var('n', 0) }}, 0""",
    "models/mine/parted.sql": """{{ config(materialized='table', partition_by='code', persist_docs={'relation': true,
        'columns': true}, post_hook='create table if not exists mwhistory.hooked as select 5 as n') }}
        select * from {{ ref('agents') }}""",
    "models/mine/headed.sql": """{{ config(materialized='table', enabled=target.type == 'mwduck',
        sql_header='create temp macro twice(x) as 2 * x;', pre_hook='set variable n = 4',
        post_hook='create or replace view mwhistory.named(a, "b)") as select 1, 2') }}
        select twice(getvariable('n')) as n""",
    "models/mine/bound.sql": "{{ config(materialized='table') }} select {{ var('id', 1) }} as id",
    "models/mine/framed.py": """import pandas
def model(dbt, session):
    dbt.config(materialized="table")
    agents = dbt.ref("agents")
    return pandas.DataFrame({"n": [agents.columns.index("name")]})
""",
    "snapshots/watched.sql": """{% snapshot watched %}
        {{ config(unique_key='id', strategy='check', check_cols=['n']) }} select 1 as id, {{ var('n', 0) }} as n
        {% endsnapshot %}""",
    "macros/mine.sql": "{% macro count_agents() %}{{ run_query('select * from ' ~ ref('agents')) }}{% endmacro %}",
    "models/mine/_mine.yml": """
seeds: [{name: agents, config: {column_types: {code: string}}}]
models:
  - name: parted
    description: Agents' codes
    columns: [{name: name, description: Who, data_tests: [{accepted_values: {arguments: {values: [x]},
        config: {store_failures: true, severity: warn}}}]}]
  - name: bound
    config: {contract: {enforced: true}}
    columns: [{name: id, data_type: int, constraints: [{type: check, expression: id > 0}]}]
""",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("own"), only=["dbt_project.yml", "profiles.yml", "macros"])
    (folder / "models/mine").mkdir(parents=True)
    for name in ("staging/_sources.yml", "staging/stg_revision_tags.sql"):
        shutil.copy(ROOT / "models" / name, folder / "models")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def dbt(project, target):
    with plain_dbt(Home(project / target), project, target) as invoke:
        result = invoke("build", "--exclude", "resource_type:snapshot")
        assert result.success, [each.message for each in result.result or [] if each.status == "error"] or result
        yield invoke


def message(result):
    assert not result.success
    return " ".join(each.message for each in result.result)


def test_seeds_views_partitions_and_pandas_are_as_written(dbt, project, target):
    assert query("select code, name from mwhistory.parted") == [("007", "O'Neill")]
    assert list(project.glob(f"{target}/sample/tables/mwhistory.parted/*/code=007"))
    assert query("select * from mwhistory.plain")[0].n > 100
    assert query("select * from mwhistory.framed") == [(1,)]


def test_rows_outlast_the_invocation_and_tmp(dbt, project, target):
    shutil.rmtree(project / target / "sample/tmp")
    assert dbt("run", "--select", "kept", "--vars", "{n: 1}").success
    assert sorted(query("select * from mwhistory.kept")) == [(1, 1), (10, 0), (11, 0)]
    assert query("select * from mwhistory.hooked") == [(5,)]
    assert dbt("run", "--select", "kept", "--full-refresh").success
    assert len(query("select * from mwhistory.kept")) == 2


@pytest.mark.parametrize("target", ["embedded"], indirect=True)
def test_a_header_and_hooks_run_on_the_models_connection(dbt):
    assert dbt("run", "--select", "bound").success
    assert query("select * from mwhistory.headed") == [(8,)]
    assert query('select a, "b)" from mwhistory.named') == [(1, 2)]


def test_a_contract_is_kept(dbt):
    assert "breaks the check constraint" in message(dbt("run", "--select", "bound", "--vars", "{id: 0}"))
    assert "data type mismatch" in message(dbt("run", "--select", "bound", "--vars", "{id: 1.5}"))
    assert query("select * from mwhistory.bound") == [(1,)]


def test_a_snapshot_keeps_each_version(dbt):
    for number in (0, 1, 1):
        assert dbt("snapshot", "--vars", f"{{n: {number}}}").success
    assert query("select n, dbt_valid_to is null from mwhistory.watched order by n") == [(0, False), (1, True)]


def test_descriptions_are_persisted_and_other_commands_work(dbt, project):
    assert dbt("run-operation", "count_agents").success
    assert dbt("docs", "generate").success
    parted = json.loads((project / "target/catalog.json").read_text())["nodes"]["model.mwhistory.parted"]
    assert "Agents' codes" in repr(
        query("describe extended mwhistory.parted") if parted["metadata"]["comment"] is None else parted
    )
    assert len(query("select * from mwhistory_dbt_test__audit.accepted_values_parted_name__x")) == 1


def test_the_example_in_the_docs_builds_in_a_checkout_too(sample, tmp_path):
    (sql,) = re.findall(r"(?s)```sql\n(.*?)```", (ROOT / "docs/models.md").read_text())
    (copy_project(tmp_path) / "models/monthly_moves.sql").write_text(sql)
    with plain_dbt(Home(sample.home.root.parent), tmp_path) as dbt:
        assert dbt("run", "--select", "monthly_moves").success
        assert query("select sum(moves) as n from mwhistory.monthly_moves")[0].n > 10
        shutil.copytree(tmp_path / "target", tmp_path / "state")
        (tmp_path / "profiles.yml").write_text(
            (ROOT / "profiles.yml").read_text().replace("schema: mwhistory", "schema: other")
        )
        assert dbt("clone", "--select", "monthly_moves", "--state", "state").success
        assert query("select * from other.monthly_moves")

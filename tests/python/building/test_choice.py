"""Which engine `mwhistory` takes when none is named."""

import fcntl
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from fixtures import ROOT
from projects import copy_project

from mwhistory.building.choice import OUR_FOLDERS, foreseen_target
from mwhistory.building.input import BuildInput
from mwhistory.engines.spark.java import find_java
from mwhistory.home.folder import Home
from mwhistory.system.errors import BadInput


@pytest.fixture
def project(home, tmp_path, monkeypatch):
    monkeypatch.delenv("MWHISTORY_TARGET")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("JAVA_HOME", str(tmp_path / "jdk"))
    find_java.cache_clear()
    for module in ("choice", "project_files", "run"):
        monkeypatch.setattr(f"mwhistory.building.{module}.PROJECT_DIR", tmp_path / "project")
    yield copy_project(tmp_path / "project")
    find_java.cache_clear()


def test_a_portable_model_needs_no_java_and_one_for_spark_alone_asks_for_it(project, home, mwhistory):
    (project / "models/mine.sql").write_text("select '{{ var('snapshot', '') }}' as built from {{ ref('stg_blocks') }}")
    assert mwhistory("build").status == 0
    assert "'2024-12' as built" in (home.sample.root / "tables.json").read_text()
    (project / "models/mine.sql").write_text("select x from (select 1) lateral view explode(array(1, 2)) as x")
    for _ in range(2):
        shutil.rmtree(home.sample.root / "logs")
        outcome = mwhistory("build")
        assert "note: Building on Spark, because mine does not run on the embedded engine" in outcome.err
        assert (outcome.status, "openjdk-17" in outcome.err) == (1, True)
    assert not (home.sample.root / "logs/dbt.log").exists()


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("states/int_user_walk.py", "def model(dbt, s):\n    raise MemoryError\n    return 1", "MemoryError"),
        ("staging/stg_stranded_titles.sql", "select nothing", "Binder Error"),
        ("mine.sql", "{{ config(materialized='table') }} select 'x'::int as n", "Conversion Error"),
    ],
)
def test_any_other_failure_shows_its_cause(project, mwhistory, file, text, cause):
    (project / "models" / file).write_text(text.replace("    raise", "    dbt.config(materialized='table')\n    raise"))
    outcome = mwhistory("build")
    assert (outcome.status, cause in outcome.err, "Building on Spark" in outcome.err) == (1, True, False)
    assert "ephemeral" not in outcome.err


def test_every_folder_of_models_is_known_as_ours():
    assert {each.name for each in ROOT.glob("models/*/")} == OUR_FOLDERS


def test_an_analysis_may_use_macros_and_models_of_ones_own(project, mwhistory, monkeypatch):
    monkeypatch.setattr("mwhistory.queries.project_sql.PROJECT_DIR", project)
    monkeypatch.setattr("mwhistory.building.dbt_project.PROJECT_DIR", project)
    (project / "models/mine.sql").write_text("select count(*) > 0 as n from {{ source('mediawiki', 'page') }}")
    (project / "macros/mine.sql").write_text("{% macro negated(x) %}{{ return('not ' ~ x) }}{% endmacro %}")
    assert mwhistory("build").status == 0
    (project / "analyses/asked.sql").write_text("select {{ negated('n') }} as n from {{ ref('mine') }}")
    assert mwhistory("sql", "from asked").out.split() == ["n", "false"]


def test_a_build_does_not_pass_over_a_first_load(home, mwhistory):
    home.create()
    with (home.root / "lock").open("w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        outcome = mwhistory("build")
    assert (outcome.status, "is in use by" in outcome.err, home.sample.root.exists()) == (1, True, False)


def test_a_read_only_home_is_named_with_the_way_out():
    with tempfile.TemporaryDirectory() as folder:
        Home(Path(folder)).sample.create()
        for each in (folder, f"{folder}/sample"):
            Path(each).chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)  # Nothing is read-only to root.
        try:
            with pytest.raises(BadInput, match="Make it writable, or set MWHISTORY_HOME"), Home(Path(folder)).lock():
                pass
        finally:
            os.seteuid(user)


def test_a_profile_of_ones_own_is_used(project, mwhistory, tmp_path, monkeypatch):
    shutil.copy(ROOT / "profiles.yml", tmp_path)
    monkeypatch.setenv("DBT_PROFILES_DIR", str(tmp_path))
    assert "is a profile of your own" in mwhistory("build").err


def test_a_java_that_spark_fails_on_is_refused_at_once(project, mwhistory, tmp_path, monkeypatch):
    (java := Path(tmp_path, "jdk/bin/java")).parent.mkdir(parents=True)
    java.write_text("#!/bin/sh\necho 'openjdk version \"25.0.1\"' >&2\n")
    java.chmod(0o755)
    monkeypatch.setenv("MWHISTORY_TARGET", "local")
    assert f"Spark needs Java 17 or 21, and {java} is 25" in mwhistory("build").err


@pytest.mark.parametrize("size", ["lots", "4", "100m"])
def test_a_memory_that_is_none_is_refused(home, mwhistory, monkeypatch, size):
    monkeypatch.setenv("MWHISTORY_MEMORY", size)
    outcome = mwhistory("build")
    assert (outcome.status, "such as 4g" in outcome.err) == (2, True)


def test_spark_starts_ahead_of_dbt_only_with_settings_that_are_certain(project, home, monkeypatch):
    chosen, profiles = BuildInput.choose(home.or_sample(), None, None), project / "profiles.yml"
    assert foreseen_target(chosen) is None
    monkeypatch.setenv("MWHISTORY_TARGET", "local")
    assert foreseen_target(chosen).parameters == {"spark.master": "local[*]"}
    profiles.write_text(profiles.read_text().replace("local[*]", "{{ env_var('MASTER') }}"))
    assert foreseen_target(chosen) is None

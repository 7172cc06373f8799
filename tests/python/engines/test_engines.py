"""Both engines on one home."""

import shutil
from contextlib import nullcontext

import fastavro
import pyarrow.parquet as pq
import pytest
from projects import built, copy_project, differences, latest, plain_dbt, query

from mwhistory.engines.spark import jars
from mwhistory.engines.spark.tuning import sql_settings
from mwhistory.home.folder import Home

AVRO_TYPES = {"int64": "long", "string": "string", "bool": "boolean"}
NOT_ADAPTIVE = {"spark.sql.adaptive.enabled": "false"}
REASON = "a year later"
VIEWS = "edits editors edited_pages active_editors new_pages new_registered_users top_editors top_pages"


def as_avro(parquet):
    table = pq.ParquetFile(parquet).read()
    fields = [
        {"name": each.name, "type": ["null", "int" if each.name.endswith("namespace") else AVRO_TYPES[str(each.type)]]}
        for each in table.schema
    ]
    with parquet.with_suffix(".avro").open("wb") as file:
        fastavro.writer(file, {"type": "record", "name": "row", "fields": fields}, table.to_pylist())
    parquet.unlink()


@pytest.fixture(scope="module")
def with_giants(tmp_path_factory):
    """Many components count as giant ones."""
    settings = copy_project(tmp_path_factory.mktemp("giants")) / "dbt_project.yml"
    settings.write_text(settings.read_text().replace("component_revisions: 100000", "component_revisions: 10"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mwhistory.building.run.PROJECT_DIR", settings.parent)
        patch.setattr("mwhistory.building.run.shared_parse", lambda *given: nullcontext())
        yield


@pytest.fixture(scope="module")
def embedded(everything, with_giants):
    """With workers, with components that span batches, and in many slices."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mwhistory.engines.embedded.engine.SMALL_INPUT_BYTES", 0)
        patch.setenv("MWHISTORY_MEMORY", "2g")
        patch.setattr("mwhistory.engines.embedded.engine.MEMORY_PER_INPUT_BYTE", 10**6)
        patch.setattr("mwhistory.engines.embedded.slices.MEMORY_PER_ROW", 150_000)
        patch.setattr("mwhistory.engines.embedded.engine.BATCH_ROWS", 97)
        return built(everything, accepted_reason=REASON)


@pytest.fixture(scope="module")
def on_spark(java, embedded, tmp_path_factory):
    """In a copy of the home, from Avro, with several partitions, compiled code and SciPy's components."""
    folder, notes = tmp_path_factory.mktemp("spark"), []
    home = Home(shutil.copytree(embedded.home.root, folder / "home"))
    for file in embedded.home.root.parent.glob("layout/*/tables/*/*/wiki_db=layoutwiki/*"):
        as_avro(file)
    shutil.copy(*jars.resolve(jars.AVRO), folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MWHISTORY_TARGET")
        patch.setenv("MWHISTORY_JARS", str(folder))
        patch.setattr("mwhistory.engines.spark.tuning.SMALL_INPUT_BYTES", 0)
        # Planning anew after each stage takes longer than all the rest, and changes no row.
        patch.setattr("mwhistory.engines.spark.tuning.sql_settings", lambda *sizes: sql_settings(*sizes) | NOT_ADAPTIVE)
        published = built(home, accepted_reason=REASON, note=notes.append)
    assert notes[0] == "Building on Spark, because the input has Avro files."
    assert sum("SciPy" in each for each in notes) == 1
    return published


@pytest.fixture
def moved(embedded, on_spark, tmp_path):
    """The embedded engine's home in another place, with no tables left in the first."""
    home, tables = Home(shutil.copytree(embedded.home.root, tmp_path / "moved")), embedded.home.root / "tables"
    hidden = tables.rename(tmp_path / "hidden")
    yield home
    hidden.rename(tables)


@pytest.fixture
def sparks_home(on_spark, tmp_path):
    return Home(shutil.copytree(on_spark.home.root, tmp_path / "sparks"))


def test_the_engines_give_the_same_rows_and_verdicts(embedded, on_spark):
    assert on_spark.publication.reference == "2024-11"
    assert differences(embedded, on_spark, set(embedded.publication.parts) - {"history_verdicts"}) == {}
    # Spark's build replaces a publication, so it also has verdicts against that.
    earlier = "from history_verdicts where reference_snapshot is distinct from '2025-12'"
    assert (rows := embedded.records(earlier))
    assert sorted(map(repr, on_spark.records(earlier))) == sorted(map(repr, rows))


def test_dbt_on_each_engine_reads_what_the_other_built(moved, sparks_home, tmp_path):
    project, found = copy_project(tmp_path / "project"), []
    for home, target in ((moved, "local"), (sparks_home, "embedded")):
        with plain_dbt(home, project, target) as dbt:
            assert dbt("test", "--select", "history_verdicts").success
            snapshots = query("select distinct snapshot from mwhistory.mediawiki_history order by 1")
            assert snapshots == [("2024-11",), ("2025-12",)]
            of_one_wiki = "where project = 'alphawiki' and snapshot = '2024-11'"
            views = {name: query(f"select * from mwhistory.wikistats_{name} {of_one_wiki}") for name in VIEWS.split()}
            found.append({name: sorted(map(repr, rows)) for name, rows in views.items() if rows})
    assert (len(found[0]), found[0]) == (8, found[1])


def test_the_embedded_engine_takes_sparks_snapshot_as_its_reference(sparks_home, mwhistory, monkeypatch):
    monkeypatch.setenv("MWHISTORY_HOME", str(sparks_home.root))
    shutil.copy(sparks_home.record("loads", "2024-11"), sparks_home.record("loads", "2026-01"))
    outcome = mwhistory("build")
    assert (
        outcome.status,
        "against 2025-12" in outcome.err,
        "oldwiki, mediawiki_history: wiki_vanished" in outcome.err,
    ) == (1, True, True)
    assert latest(sparks_home).publication.snapshot == "2025-12"

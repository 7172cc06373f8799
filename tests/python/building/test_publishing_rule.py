"""The rule of docs/gate.md, over drawn sequences of commands.

The home, the loader, `refresh`, `remove`, the choice of baselines and the gate are real. Reading a source and running
the models have stand-ins, in which a wiki is a set of revision ids.
"""

import shutil
import tempfile
from collections import Counter
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from mwhistory.building import gate, run
from mwhistory.building.proof import OF_A_LOADED_WIKI
from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, published_loads, read_loads
from mwhistory.home.publications import all_publications
from mwhistory.home.tables import Origin, TableRegistry, Traits
from mwhistory.load import loader
from mwhistory.load.refresh import refresh
from mwhistory.load.request import Request
from mwhistory.mediawiki.siteinfo import Site
from mwhistory.publish import removal
from mwhistory.queries.status import home_statuses
from mwhistory.system.errors import BadInput
from mwhistory.system.reporting import Reporter

# By source: the wiki that it calls itself, its site, and whether `refresh` can read it again.
SOURCES = {
    "live": ("a", "a.example", True),
    "dump": ("a", None, False),
    "namesake": ("a", "other.example", False),
    "second": ("b", "b.example", True),
}
SNAPSHOTS = st.sampled_from(["2024-11", "2024-11", "2024-12-15", "2024-12"])
# The number of changes to files after which a command is killed.
KILLS = st.none() | st.none() | st.integers(0, 16)
seen = Counter()


class Killed(BaseException):
    pass


def write(file, **columns):
    file.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), file)


def rows_in(file):
    return pq.ParquetFile(file).read().to_pylist()


def loaded_ids(home, load):
    return {each["id"] for each in rows_in(home.root / load.folder / "revision.parquet")}


def published_ids(home, publication):
    rows = rows_in(home.root / publication.parts["mediawiki_history"] / "part.parquet")
    return {wiki: {each["id"] for each in rows if each["wiki_db"] == wiki} for wiki in publication.wikis}


def verdicts_on(build, ids):
    def verdict(wiki, metric, value=0, baseline=None, before=None):
        row = {"reference_snapshot": baseline, "dataset": "mediawiki_history", "check_name": "guard", "wiki_db": wiki}
        row |= {"metric": metric, "previous_value": before, "new_value": value}
        earlier = (each["accepted_reason"] for each in gate.accepted_faults(build) if row.items() <= each.items())
        return row | {"accepted_reason": next(earlier, None) if value else None}

    found = [verdict(wiki, metric) for wiki in ids for metric in OF_A_LOADED_WIKI]
    for publication, wikis in build.baselines:
        before, name = published_ids(build.home, publication), publication.snapshot
        for wiki in wikis:
            found.append(verdict(wiki, "wiki_vanished", int(wiki not in ids), name))
            found.append(
                verdict(wiki, "lost_revisions", len(before[wiki] - ids.get(wiki, set())), name, len(before[wiki]))
            )
            found.append(verdict(wiki, "doubled_revisions", 0, name))
    return found


class Commands(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.home = Home(self.folder / "home")
        self.ids = {source: {1, 2, 3} for source in SOURCES}
        self.unreachable, self.schema, self.changes_left = set(), "own", None
        self.patch = patch = pytest.MonkeyPatch()
        patch.setattr(loader, "_recognise_and_draft", self.read_source)
        patch.setattr(run, "_run_dbt", self.run_models)
        patch.setattr(run, "project_text", bytes)
        patch.setattr(run, "check_room", lambda build: None)
        patch.setattr("os.fsync", lambda descriptor: None)
        for owner, name in ((Path, "replace"), (Path, "rename"), (Path, "unlink"), (shutil, "rmtree")):
            patch.setattr(owner, name, self.killable(getattr(owner, name)))

    def teardown(self):
        self.patch.undo()
        shutil.rmtree(self.folder)

    def killable(self, change):
        """A process that is dead changes nothing more, also not in a `finally`."""

        def until_killed(path, *rest, **options):
            if self.changes_left is not None and Path(path).exists() and Path(path).name != "lock":
                self.changes_left -= 1
                if self.changes_left < 0:
                    raise Killed
            return change(path, *rest, **options)

        return until_killed

    def read_source(self, home, request, drafts, reporter):
        (source,) = request.sources
        if source in self.unreachable:
            raise BadInput("It cannot be reached.")
        wiki, host, is_live = SOURCES[source]
        write(drafts / "revision.parquet", id=sorted(self.ids[source]))
        write(drafts / "namespace.parquet", namespace=pa.array([], pa.int32()))
        origin = {"databases": [source], "table_prefix": None, "site": asdict(Site())} if is_live else None
        about = {"hostname": wiki, "article_url": host and f"https://{host}/wiki/$1", "origin": origin}
        return request.snapshot, {wiki: Load(str(drafts), {"revision": len(self.ids[source])}, **about)}

    def run_models(self, build, *options):
        ids, tables, folders = (
            {wiki: loaded_ids(self.home, each) for wiki, each in build.loads.items()},
            TableRegistry(self.home),
            {},
        )
        wikis, numbers = [wiki for wiki in ids for _ in ids[wiki]], [each for wiki in ids for each in ids[wiki]]
        for part in ("mediawiki_history", "history_metrics", "reduced_metrics"):
            location = tables.begin(name := f"{self.schema}.{part}")
            write(
                Path(location, "part.parquet"), wiki_db=pa.array(wikis, pa.string()), id=pa.array(numbers, pa.int64())
            )
            tables.finish(name, location, Origin(build.fingerprint), Traits())
            folders[part] = tables.folder(name)
        guards, counts = verdicts_on(build, ids), {wiki: len(each) for wiki, each in ids.items()}
        faults = [each for each in guards if each["new_value"]]
        publication = gate.publish(build, gate.Candidate(self.schema, folders, faults, guards, counts, counts, {}))
        tables.sweep(lambda location: False)
        return run.Outcome(SimpleNamespace(success=True, result=[]), publication, None)

    def published(self):
        return {each.snapshot: published_ids(self.home, each) for each in all_publications(self.home)}

    def status(self, snapshot):
        return next(each for each in home_statuses(self.home, False) if each["snapshot"] == snapshot)

    @contextmanager
    def command(self, kill, may_lose=False):
        """Afterwards no published revision has gone: from its snapshot, from its wiki's newest, or from the latest."""

        def views(published):
            newest = {wiki: ids for each in published.values() for wiki, ids in each.items()}
            return published | {"newest": newest, "latest": [{}, *published.values()][-1]}

        before, self.changes_left = views(self.published()), kill
        try:
            with self.home.lock():
                yield
        except Killed:
            seen["killed"] += 1
        except gate.Refused as refusal:
            seen["refused in place" if "its earlier build" in str(refusal) else "refused"] += 1
        except BadInput as error:
            seen["other site"] += "calls itself" in str(error)
        self.changes_left = None
        after = views(self.published())
        gone = [
            (at, wiki) for at in before for wiki, ids in before[at].items() if ids - after.get(at, {}).get(wiki, set())
        ]
        assert may_lose or not gone
        seen["lost on purpose"] += bool(gone)

    def build_and_look(self, snapshot, reason=None):
        try:
            run.build(self.home, snapshot, reason)
        except gate.Refused:
            assert self.status(snapshot)["status"] == "refused"
            raise
        status = self.status(snapshot)
        assert (status["status"], len(status["why"])) == ("published", 1)
        seen["published"] += 1

    @initialize()
    def first_run(self):
        loader.load(self.home, Request(["live"], snapshot="2024-11"))
        self.build_and_look("2024-11")

    @rule(source=st.sampled_from(list(SOURCES)), ids=st.sets(st.integers(1, 5), min_size=1), is_down=st.booleans())
    def source_changes(self, source, ids, is_down):
        self.ids[source] = ids
        self.unreachable = {source} if is_down and len(ids) == 1 else set()

    @rule(source=st.sampled_from(list(SOURCES)), snapshot=SNAPSHOTS, force=st.booleans(), kill=KILLS)
    def load(self, source, snapshot, force, kill):
        def site():
            return getattr(read_loads(self.home, snapshot).get("a"), "site", None)

        before = site()
        with self.command(kill):
            loader.load(self.home, Request([source], snapshot=snapshot, force=force))
        assert force or before in (None, site())

    @rule(snapshot=SNAPSHOTS, kill=KILLS, reason=st.sampled_from([None, None, "on purpose"]))
    def build(self, snapshot, kill, reason):
        with self.command(kill, may_lose=bool(reason)):
            self.build_and_look(snapshot, reason)
            self.build_and_look(snapshot)

    @rule(snapshot=SNAPSHOTS, kill=KILLS, lost=st.sets(st.integers(1, 3), max_size=1))
    def refresh(self, snapshot, kill, lost):
        self.ids["live"] = self.ids["live"] - lost | {5}
        with self.command(kill):
            refresh(self.home, snapshot, False, 0, Reporter())
            self.build_and_look(snapshot)

    @rule(snapshot=SNAPSHOTS, kill=KILLS, reason=st.sampled_from([None, "on purpose"]))
    def trial(self, snapshot, kill, reason):
        def own():
            records = {each: each.read_bytes() for each in self.home.root.glob("[lpv]*/*.json")}
            built = TableRegistry(self.home).built
            return records, {name: each for name, each in built.items() if name.startswith("own.")}

        before, self.schema = own(), "pr_1"
        with self.command(kill):
            assert run.build(self.home, snapshot, reason) is None
            seen["tried"] += 1
        self.schema = "own"
        assert own() == before

    @rule(what=st.sampled_from(["2024-11", "2024-12", "keep", "b", "unpublished"]), kill=KILLS)
    def remove(self, what, kill):
        """One that was killed is finished by the next."""
        for each in (kill, None):
            with self.command(each, may_lose=what != "unpublished"):
                removal.free_unused(self.home)
                if what == "unpublished":
                    removal.remove_unpublished(self.home)
                elif what == "b":
                    removal.remove_wiki(self.home, "b")
                else:
                    removal.remove_snapshots(
                        self.home, removal.beyond_the_newest(self.home, 1) if what == "keep" else [what]
                    )
        snapshots = self.home.all_snapshots()
        assert what not in snapshots and not (what == "b" and removal.snapshots_with(self.home, "b"))
        loads = [
            each for at in snapshots for of in (read_loads, published_loads) for each in of(self.home, at).values()
        ]
        assert {self.home.root / each.folder for each in loads} == set(self.home.root.glob("raw/*/wiki_db=*"))
        assert {each["input"].split()[0] for each in TableRegistry(self.home).built.values()} <= set(snapshots)

    @invariant()
    def the_status_is_true_and_each_publication_has_its_loads(self):
        published = self.published()
        for status in home_statuses(self.home, False):
            snapshot = status["snapshot"]
            assert (status["is_published"], status["damage"]) == (snapshot in published, [])
            behind = {wiki: loaded_ids(self.home, each) for wiki, each in published_loads(self.home, snapshot).items()}
            assert behind == published.get(snapshot, {})
            if status["status"] == "published" and len(status["why"]) == 1:
                assert behind == {
                    wiki: loaded_ids(self.home, each) for wiki, each in read_loads(self.home, snapshot).items()
                }


def test_no_sequence_of_commands_loses_a_published_revision():
    run_state_machine_as_test(Commands, settings=settings(max_examples=200, stateful_step_count=10))
    outcomes = ("published", "refused", "refused in place", "killed", "tried", "lost on purpose", "other site")
    assert [each for each in outcomes if not seen[each]] == []

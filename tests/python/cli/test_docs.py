import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import httpx
import pytest
from documented import PAGES, RUN_BY, not_run_by, record, typed
from fixtures import ROOT, WIKIS
from projects import PROJECT, copy_project, plain_dbt
from servers import running

from mwhistory.cli.main import cli
from mwhistory.home.folder import Home
from simulator.mariadb import await_port, free_port


def commands(group, path=()):
    yield path, group
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


def steps_of(page):
    blocks = "".join(re.findall(r"(?s)```console\n(.*?)```", page.read_text()))
    return re.findall(r"^\$ mwhistory (.*)\n((?:(?!\$ ).*\n)*)", blocks, re.M)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """A checkout after `make demo`."""
    folder = copy_project(tmp_path_factory.mktemp("demo"), only=[*PROJECT, "Makefile", "pyproject.toml", ".dbtignore"])
    (folder / ".venv").mkdir()
    (folder / ".venv/bin").symlink_to(Path(sys.executable).parent)
    (folder / ".venv/installed").touch()
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MWHISTORY")}
    subprocess.run(["make", "demo"], cwd=folder, env=environment, check=True, capture_output=True)
    return folder


@pytest.fixture
def after_the_demo(demo, home, monkeypatch, tmp_path):
    shutil.copytree(demo / "warehouse", home.root)
    shutil.copytree(WIKIS / "alphawiki", tmp_path / "tests/python/wikis/alphawiki")
    monkeypatch.chdir(tmp_path)
    return home


@pytest.mark.parametrize("name", "algorithm datasets engines exploring gate home inputs redirects texts".split())
def test_the_examples_print_what_is_shown(after_the_demo, mwhistory, name):
    steps = steps_of(ROOT / f"docs/{name}.md")
    assert steps
    for command, shown in steps:
        out = mwhistory(*shlex.split(command)).out.replace(str(after_the_demo.root), "…/warehouse")
        assert re.sub(r"[\d.]+ MB", "", out) == re.sub(r"[\d.]+ MB", "", shown)


def test_a_test_that_answers_for_a_command_exists_and_fails_unless_it_runs_it(monkeypatch):
    tests = "".join(path.read_text() for path in ROOT.glob("tests/python/**/test_*.py"))
    assert [each for each in RUN_BY.values() if f"\ndef {each}(" not in tests] == []
    monkeypatch.setattr("documented._was_run", [])
    record("mwhistory", "build")
    assert len(not_run_by("test_accept_publishes_it_and_records_why")) == 1
    record("mwhistory", "build", "--accept", "why")
    assert not_run_by("test_accept_publishes_it_and_records_why") == []


def test_a_stub_history_and_its_log_are_run(home, mwhistory):
    outcome = mwhistory("run", *(WIKIS / f"miniwiki/{each}.xml.gz" for each in ("stub-meta-history", "pages-logging")))
    assert (outcome.status, "Published snapshot" in outcome.out) == (0, True)


def test_a_full_history_is_run_with_its_texts(home, mwhistory):
    assert mwhistory("run", WIKIS / "epsilonwiki/pages-meta-history.xml.gz", "--text").status == 0
    assert mwhistory("sql", "select count(*) > 100 from mediawiki_link_history").out.split()[-1] == "true"


def test_every_other_command_is_run_here(after_the_demo, demo, mwhistory, monkeypatch):
    lines = [line for page in sorted(PAGES, reverse=True) for line in typed(page)]
    lines = [line for line in lines if not any(re.match(each, line) for each in RUN_BY)]
    # The README's are about one's own wiki, and removals come last.
    own = {"Main Page": "Grey heron", "oldwiki": "moorwiki"}
    for line in sorted(lines, key=lambda line: "mwhistory remove" in line):
        program, *words = (own.get(word, word) for word in shlex.split(line, comments=True))
        if program == "dbt":
            with plain_dbt(after_the_demo, demo) as dbt:
                assert dbt(*words).success, line
        else:
            words += ["--wiki", "marshwiki"] if words[0] in ("page", "at") and "--wiki" not in words else []
            if words[0] == "remove":
                monkeypatch.setenv("MWHISTORY_HOME", str(after_the_demo.sample.root))
                words.append("--yes")
            assert (program, mwhistory(*words).status) == ("mwhistory", 0), line


def test_dbt_serves_the_docs(demo):
    with plain_dbt(Home(demo / "warehouse"), demo) as dbt:
        assert dbt("docs", "generate", "--empty-catalog", "--no-compile").success
    port = free_port()
    with running([demo / ".venv/bin/dbt", "docs", "serve", "--no-browser", "--port", port], cwd=demo) as server:
        await_port(server, port)
        assert "mediawiki_redirect_history" in httpx.get(f"http://127.0.0.1:{port}/manifest.json").text


def test_the_constraints_walk_through_runs_as_written(home, mwhistory, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    steps = steps_of(ROOT / "docs/constraints.md")
    assert len(steps) == 9
    for command, shown in steps:
        assert mwhistory(*shlex.split(command)).out.splitlines() == shown.splitlines()


@pytest.mark.parametrize("path", [path for path, _ in commands(cli)], ids=" ".join)
def test_help_has_an_example(mwhistory, path):
    assert re.search(rf"Example:\n +mwhistory {' '.join(path)}", mwhistory(*path, "--help").out)


def test_every_command_line_in_the_docs_and_the_help_parses():
    texts = [page.read_text() for page in PAGES] + [command.help for _, command in commands(cli)]
    lines = [line for text in texts for line in re.findall(r"^[ $]*mwhistory ([a-z].*)", text, re.M)]
    assert len(lines) > 30
    for line in lines:
        command, words = cli, shlex.split(line, comments=True)
        while isinstance(command, click.Group):
            command = command.commands[words.pop(0)]
        command.make_context(line, words)


def test_links_lead_somewhere():
    links = [
        page.parent / target for page in PAGES for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text())
    ]
    assert links
    assert [link for link in links if not link.exists()] == []

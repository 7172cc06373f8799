import re
import shlex
import shutil

import click
import pytest
from fixtures import ROOT

from mwhistory.cli.main import cli

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


def commands(group, path=()):
    yield path, group
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


def test_the_constraints_walk_through_runs_as_written(home, mwhistory, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"^\$ mwhistory (.*)\n((?:[^$`].*\n)*)", (ROOT / "docs/constraints.md").read_text(), re.M)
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

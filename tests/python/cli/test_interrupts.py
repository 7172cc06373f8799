"""Ctrl-C and kills, in real processes."""

import os
import shlex
import signal
import subprocess
import sys

import pytest
from fixtures import MWHISTORY
from servers import running, wait_until

from mwhistory.system.scratch import Scratch

# The command, with a query that takes hours in place of the step that is named.
STUCK = """
import duckdb, pathlib, sys
from mwhistory.cli.main import main
from {module} import {owner}
def stuck(*arguments, **options):
    pathlib.Path("begun").touch()
    duckdb.connect().execute("select sum(hash(range)) from range(1e15::bigint)").fetchall()
{owner}.{step} = stuck
main()
"""
STEPS = {
    "sql 'from pages'": ("mwhistory.queries.published", "Published", "show_all_named"),
    "export out": ("mwhistory.publish.export", "Export", "_parquet"),
    "report r.html": ("mwhistory.web.index", "Index", "life"),
    "serve --port 0": ("mwhistory.web.index", "Index", "prepare"),
}


@pytest.fixture
def place(sample, tmp_path):
    (tmp_path / "tmp").mkdir()
    variables = {"MWHISTORY_HOME": str(sample.home.root.parent), "TMPDIR": str(tmp_path / "tmp")}
    return {"cwd": tmp_path, "env": os.environ | variables, "stderr": subprocess.PIPE, "text": True}


def stopped(place, command, number):
    module, owner, step = STEPS[command]
    program = [sys.executable, "-c", STUCK.format(module=module, owner=owner, step=step), *shlex.split(command)]
    # A shell's background job, such as a test run, hands down that Ctrl-C is ignored.
    with running(program, **place, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_until((place["cwd"] / "begun").exists)
        process.send_signal(number)
        return process.wait(60), process.stderr.read()


def left_over(place):
    return [*place["cwd"].glob("tmp/*"), *place["cwd"].glob("out/.*")]


@pytest.mark.parametrize("command", STEPS)
def test_ctrl_c_ends_a_long_query_with_130_and_leaves_nothing(place, command):
    status, said = stopped(place, command, signal.SIGINT)
    assert (status, "Interrupted" in said, "Traceback" in said, left_over(place)) == (130, True, False, [])


@pytest.mark.parametrize("command", ["export out", "report r.html"])
def test_the_next_run_clears_what_a_killed_one_left(place, command):
    stopped(place, command, signal.SIGKILL)
    assert left_over(place)
    subprocess.run([*MWHISTORY, *command.split()], **place, check=True)
    assert left_over(place) == []


def test_the_scratch_folder_of_a_live_process_stays(tmp_path):
    with Scratch(tmp_path) as first, Scratch(tmp_path) as second:
        assert set(tmp_path.iterdir()) == {first, second}
    assert list(tmp_path.iterdir()) == []

"""The commands that the docs tell a person to type, and proof that the tests which answer for them do run them."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest
from fixtures import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
THE_TESTS_THEMSELVES = re.compile(r"make (test|quick)|\. \.venv/bin/activate|\.venv/bin/pytest")
# What serves or needs a server is run where that is set up anyway. test_docs.py runs the rest as they are written.
RUN_BY = {
    r"make demo": "test_every_other_command_is_run_here",
    r"mwhistory (run dumps|sql .*--output)": "test_the_study_in_the_manual_runs_as_written",
    r"mwhistory (status --check|report news)": "test_the_nightly_job_runs_as_written",
    r"mwhistory refresh --quiet": "test_the_nightly_job_runs_as_written",
    r"mwhistory run history": "test_a_full_history_is_run_with_its_texts",
    r"mwhistory serve": "test_the_keyboard_finds_a_page_and_moves_the_slider",
    r"mwhistory run wiki\.sql": "test_it_runs_exports_and_reports_outside_the_checkout",
    r"mwhistory run mywiki-": "test_a_stub_history_and_its_log_are_run",
    r"MWHISTORY_TARGET=local mwhistory": "test_an_interrupted_rebuild_changes_nothing_and_leaves_no_process",
    r"mwhistory (run (https|mariadb)|refresh(?! --quiet))": "test_refresh_publishes_what_it_can_and_marks_the_rest",
    r"mwhistory run s3a": "test_it_gives_the_same_rows_although_an_executor_is_killed",
    r"mwhistory build --accept": "test_accept_publishes_it_and_records_why",
    r"mwhistory load wiki\.sql shared": "test_the_accounts_that_fit_the_wiki_are_taken",
    r"dbt build --target embedded +#": "test_the_sample_shows_every_kind_of_event",
    r"PULL_REQUEST=123 dbt": "test_a_trial_schema_publishes_nothing_and_a_refresh_marks_its_models_stale",
    r"dbt docs serve": "test_dbt_serves_the_docs",
}
# What the module of the present test has run.
_was_run = []


def typed(page):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", page.read_text())
    return [line for block in blocks for line in block.splitlines() if line and not THE_TESTS_THEMSELVES.match(line)]


def shape(words):
    """A command's program, its verb, its options and the kinds of source that it names."""
    words = [str(each) for each in words]
    at = next((at for at, word in enumerate(words) if Path(word).name in ("mwhistory", "dbt", "make")), len(words))
    kinds = re.findall(r"(?:^| )(--[\w-]+|http|mariadb:|s3a:)|(\.xml)", " ".join(words[at + 1 :]))
    return {*(Path(word).name for word in words[at : at + 2]), *map("".join, kinds)}


def record(*words):
    _was_run.append(shape(words))


def _record_processes(event, arguments):
    if event == "subprocess.Popen" and not isinstance(arguments[1], str | bytes | os.PathLike):
        record(*arguments[1])


sys.addaudithook(_record_processes)


@pytest.fixture(scope="module", autouse=True)
def forgetting_commands():
    _was_run.clear()


def not_run_by(test):
    patterns = [pattern for pattern, name in RUN_BY.items() if name == test]
    lines = [line for pattern in patterns for page in PAGES for line in typed(page) if re.match(pattern, line)]
    return [line for line in lines if not any(shape(shlex.split(line, comments=True)) <= each for each in _was_run)]

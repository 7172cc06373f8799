"""The commands that build, check and publish."""

import shlex
import shutil
import sys
from typing import Any

import click

from mwhistory.cli.loading import load_and_tell, load_options
from mwhistory.cli.options import accept_option, verbose_option
from mwhistory.errors import Failure
from mwhistory.home import Home


@click.command()
@click.option("--snapshot", metavar="S", help="A loaded snapshot. By default, the latest.")
@accept_option
@verbose_option
def build(snapshot: str | None, accept: str | None, verbose: bool) -> None:
    """Build, check and publish all wikis of a snapshot.

    \b
    Example:
      mwhistory build --snapshot 2024-12
    """
    build_and_tell(Home.from_environment().or_sample(), snapshot, accept, verbose)


@click.command()
@load_options
@accept_option
@verbose_option
def run(accept: str | None, verbose: bool, **options: Any) -> None:
    """Load a wiki, then build, check and publish its snapshot. The sources are those of `load`.

    \b
    Example:
      mwhistory run wiki.sql.gz --siteinfo siteinfo.json
    """
    from mwhistory.building.input import BuildInput

    home = Home.from_environment()
    with home.lock():
        snapshot = load_and_tell(home, **options)
        if not accept and (missing := BuildInput.choose(home, snapshot).missing_wikis):
            raise Failure(f"Nothing was built. {missing}")
        build_and_tell(home, snapshot, accept, verbose)


@click.command()
@verbose_option
def demo(verbose: bool) -> None:
    """Build the sample, two small wikis at two snapshots, and write its report.

    It is kept apart from your own wikis, under sample/ in the home.

    \b
    Example:
      mwhistory demo
    """
    from mwhistory.building.demo import snapshots_to_build
    from mwhistory.web.report import write_report

    home = Home.from_environment().sample
    with home.lock():
        for snapshot in snapshots_to_build(home):
            published = build_and_tell(home, snapshot, None, verbose)
    write_report(published, home.root / "report.html")
    click.echo(f"The report is {home.root / 'report.html'}")
    where = f"MWHISTORY_HOME={shlex.quote(str(home.root))} " * (Home.from_environment().or_sample() != home)
    program = "mwhistory" if shutil.which("mwhistory") else shlex.quote(sys.argv[0])
    click.echo(f"To explore it in a browser, run `{where}{program} serve` and open http://127.0.0.1:8640/")


def build_and_tell(home: Home, snapshot: str | None, accept: str | None, verbose: bool) -> Any:
    from mwhistory.cli.terminal import engine_at_work
    from mwhistory.look.summaries import build_lines
    from mwhistory.publish.reader import Published

    with home.lock(), engine_at_work("Building", home.root / "logs" / "console.log", verbose) as progress:
        from mwhistory.building.run import build

        published = Published(home, build(home, snapshot, accept, progress.note, progress.step))
    click.echo("\n".join(build_lines(published)))
    return published

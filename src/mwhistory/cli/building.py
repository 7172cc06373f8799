"""The commands that build, check and publish."""

import shlex
import shutil
import sys
from typing import Any

import click

from mwhistory.cli.loading import load_and_tell, load_options
from mwhistory.cli.options import accept_option, delay_option, keep_option, verbose_option
from mwhistory.home.folder import Home
from mwhistory.system.errors import Failure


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
    build_and_tell(Home.from_environment().to_build(), snapshot, accept, verbose)


@click.command()
@load_options
@accept_option
@verbose_option
def run(accept: str | None, verbose: bool, **options: Any) -> None:
    """Load a wiki, then build, check and publish its snapshot. The sources are those of `load`.

    \b
    Example:
      mwhistory run https://wiki.example.org/wiki/Main_Page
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
@click.option("--snapshot", metavar="S", help="By default, today.")
@keep_option
@click.option("--full", is_flag=True, help="Read every row from an API again, and not only what has changed.")
@delay_option
@accept_option
@verbose_option
def refresh(
    snapshot: str | None, keep: int | None, full: bool, delay: float, accept: str | None, verbose: bool
) -> None:
    """Load every wiki again from its address or database, then build, check and publish.

    A wiki from files is carried over and marked as stale. So is one that cannot be reached, and then it exits 1.

    \b
    Example:
      mwhistory refresh --keep 7
    """
    from mwhistory.cli.terminal import Progress
    from mwhistory.load import refresh as refreshing
    from mwhistory.publish import removal
    from mwhistory.queries.summaries import load_line

    home = Home.from_environment()
    with home.lock():
        with Progress("Loading") as progress:
            snapshot, loads, failed = refreshing.refresh(home, snapshot, full, delay, progress)
        for wiki, load in loads.items():
            if load.origin and not load.stale_since:
                click.echo(load_line(snapshot, {wiki: load}))
        if build_and_tell(home, snapshot, accept, verbose) and keep:
            removal.free_unused(home)
            if old := [each for each in removal.beyond_the_newest(home, keep) if each != snapshot]:
                removal.remove_snapshots(home, old)
                click.echo(f"Removed the snapshots before the newest {keep}: {', '.join(old)}.")
    if failed:
        raise Failure(f"These could not be read, and are stale: {', '.join(failed)}. The warnings above say why.")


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
    if not published:
        return
    write_report(published, home.root / "report.html")
    click.echo(f"The report is {home.root / 'report.html'}")
    where = f"MWHISTORY_HOME={shlex.quote(str(home.root))} " if Home.from_environment().or_sample() != home else ""
    program = "mwhistory" if shutil.which("mwhistory") else shlex.quote(sys.argv[0])
    click.echo(f"To explore it in a browser, run `{where}{program} serve` and open http://127.0.0.1:8640/")


def build_and_tell(home: Home, snapshot: str | None, accept: str | None, verbose: bool) -> Any:
    from mwhistory.cli.terminal import engine_at_work
    from mwhistory.queries.published import Published
    from mwhistory.queries.summaries import build_lines

    with home.lock(), engine_at_work("Building", home.root / "logs" / "console.log", verbose) as progress:
        from mwhistory.building.run import build

        publication = build(home, snapshot, accept, progress.note, progress.step)
    if not publication:
        return click.echo("The snapshot was built and checked, and not published.")
    published = Published(home, publication)
    click.echo("\n".join(build_lines(published)))
    return published

"""The commands that build, check and publish."""

import shlex
import shutil
import sys
from pathlib import Path
from typing import Any

import click

from mwhistory.cli.loading import load_and_tell, load_options
from mwhistory.cli.options import accept_option, delay_option, keep_option, verbose_option, warn
from mwhistory.home.folder import Home
from mwhistory.system.errors import Failure

bots_option = click.option(
    "--bots",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Further bots: a name or a /pattern/ on each line. Later builds remember them.",
)


@click.command()
@click.option("--snapshot", metavar="S", help="A loaded snapshot. By default, the latest.")
@bots_option
@accept_option
@verbose_option
def build(snapshot: str | None, bots: Path | None, accept: str | None, verbose: bool) -> None:
    """Build, check and publish all wikis of a snapshot.

    \b
    Example:
      mwhistory build --snapshot 2024-12
    """
    from mwhistory.building.bots import read_bots, remember_bots

    home = Home.from_environment().to_build()
    with home.lock():
        if bots:
            remember_bots(home, read_bots(bots))
        build_and_tell(home, snapshot, accept, verbose)


@click.command()
@load_options
@bots_option
@accept_option
@verbose_option
def run(bots: Path | None, accept: str | None, verbose: bool, **options: Any) -> None:
    """Load a wiki or a folder of many, then build, check and publish the snapshot. The sources are those of `load`.

    \b
    Example:
      mwhistory run https://wiki.example.org/wiki/Main_Page
      mwhistory run wiki.sql.gz --siteinfo siteinfo.json
    """
    from mwhistory.building.bots import read_bots, remember_bots
    from mwhistory.building.currency import is_current
    from mwhistory.building.input import BuildInput

    home, named = Home.from_environment(), read_bots(bots) if bots else None
    if options["dry_run"]:
        return load_and_tell(home, **options).raise_for_failures()
    with home.lock():
        loaded = load_and_tell(home, **options)
        if named is not None:
            remember_bots(home, named)
        try:
            if loaded.snapshot and loaded.is_unchanged and is_current(home, loaded.snapshot):
                click.echo(f"Nothing has changed, so snapshot {loaded.snapshot} stays as it is published.")
            elif loaded.snapshot:
                if not accept and (missing := BuildInput.choose(home, loaded.snapshot).missing_wikis):
                    raise Failure(f"Nothing was built. {missing}")
                build_and_tell(home, loaded.snapshot, accept, verbose)
        except Failure:
            for wiki, cause in loaded.failures.items():
                warn(f"{wiki} could not be read: {cause}")
            raise
    loaded.raise_for_failures()


@click.command()
@click.option("--snapshot", metavar="S", help="By default, today.")
@keep_option
@click.option("--full", is_flag=True, help="Read every row from an API again, and not only what has changed.")
@delay_option
@click.option("--export", "folder", metavar="DIR", type=click.Path(path_type=Path), help="Then export Parquet to DIR.")
@click.option("--quiet", "-q", is_flag=True, help="Print only problems, and warnings that the last load did not have.")
@accept_option
@verbose_option
def refresh(
    snapshot: str | None,
    keep: int | None,
    full: bool,
    delay: float,
    folder: Path | None,
    quiet: bool,
    accept: str | None,
    verbose: bool,
) -> None:
    """Load every wiki again from its address or database, then build, check and publish.

    A wiki from files is carried over and marked as stale. So is one that cannot be reached, and then it exits 1.

    \b
    Example:
      mwhistory refresh --keep 7
    """
    from mwhistory.cli.terminal import Progress, Quiet
    from mwhistory.home.load_records import newest_loads
    from mwhistory.load import refresh as refreshing
    from mwhistory.publish import removal
    from mwhistory.publish.export import Export
    from mwhistory.queries.summaries import load_line

    home, say = Home.from_environment(), (lambda line: None) if quiet else click.echo
    with home.lock():
        known = {warning for _, load in newest_loads(home).values() for warning in load.warnings}
        with Quiet("Loading", known=known) if quiet else Progress("Loading") as progress:
            snapshot, loads, failed = refreshing.refresh(home, snapshot, full, delay, progress)
        for wiki, load in loads.items():
            if load.origin and not load.stale_since:
                say(load_line(snapshot, {wiki: load}))
        if (published := build_and_tell(home, snapshot, accept, verbose, quiet)) and folder:
            with (Quiet if quiet else Progress)("Exporting") as progress:
                Export(published, folder, None, False, progress).write("parquet")
            say(f"Exported {published.name} to {folder}")
        if published and keep:
            removal.free_unused(home)
            if old := [each for each in removal.beyond_the_newest(home, keep) if each != snapshot]:
                removal.remove_snapshots(home, old)
                say(f"Removed the snapshots before the newest {keep}: {', '.join(old)}.")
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


def build_and_tell(home: Home, snapshot: str | None, accept: str | None, verbose: bool, quiet: bool = False) -> Any:
    from mwhistory.cli.terminal import engine_at_work
    from mwhistory.queries.published import Published
    from mwhistory.queries.summaries import build_lines

    with home.lock(), engine_at_work("Building", home.root / "logs" / "console.log", verbose, quiet) as progress:
        from mwhistory.building.run import build

        publication = build(home, snapshot, accept, progress.note, progress.step)
    if not publication:
        return click.echo("The snapshot was built and checked, and not published.")
    published = Published(home, publication)
    if not quiet:
        click.echo("\n".join(build_lines(published)))
    return published

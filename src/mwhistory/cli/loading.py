"""`mwhistory load`."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import click

from mwhistory.cli.options import delay_option
from mwhistory.home.folder import Home
from mwhistory.queries.formats import print_table
from mwhistory.system.errors import Failure
from mwhistory.system.words import counted


def load_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.argument("sources", metavar="SOURCE...", nargs=-1, required=True),
        click.option("--wiki", metavar="DB", help="The wiki's name. By default, what the source tells."),
        click.option(
            "--snapshot",
            metavar="S",
            help="YYYY-MM or YYYY-MM-DD. By default, the newest event's month, or for an API today.",
        ),
        click.option("--siteinfo", type=click.Path(path_type=Path), help="The API's siteinfo, for namespace names."),
        click.option("--table-prefix", metavar="PREFIX", help="Which wiki to take from a database that holds several."),
        click.option("--text", is_flag=True, default=None, help="Keep the texts, to tell who wrote what."),
        delay_option,
        click.option("--dry-run", is_flag=True, help="Only show which files belong to which wiki."),
        click.option("--force", is_flag=True, help="Load although it looks like a slip, as a future snapshot does."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@load_options
def load(**options: Any) -> None:
    """Load one wiki, or a folder with the dumps of many, into a snapshot.

    A SOURCE is the address of any page of a wiki, an SQL dump or a folder of them, an XML export, an SQLite file, a
    database URL, or a folder in Wikimedia's layout. Files may be compressed. A database's password can be in
    MWHISTORY_DB_PASSWORD, and a bot password in MWHISTORY_API_USER and MWHISTORY_API_PASSWORD.

    \b
    Example:
      mwhistory load wiki.sql.gz --wiki mywiki --snapshot 2024-12 --siteinfo siteinfo.json
    """
    load_and_tell(Home.from_environment(), **options).raise_for_failures()


class Loaded(NamedTuple):
    # None if nothing was loaded.
    snapshot: str | None
    is_unchanged: bool = False
    failures: Mapping[str, str] = {}

    def raise_for_failures(self) -> None:
        if self.failures:
            lines = (f"  {wiki}: {cause}" for wiki, cause in sorted(self.failures.items()))
            stale = "One that was published before keeps its last good load, and is marked as stale."
            raise Failure("\n".join([f"{counted(len(self.failures), 'wiki')} could not be read. {stale}", *lines]))


def load_and_tell(home: Home, sources: tuple[str, ...], dry_run: bool, **options: Any) -> Loaded:
    from mwhistory.cli.terminal import Progress
    from mwhistory.load import loader
    from mwhistory.load.many.pool import find_wikis, load_many
    from mwhistory.queries.summaries import load_line, many_lines, warnings_of_many

    request = loader.Request(list(sources), **options)
    groups = find_wikis(home, request, even_one=dry_run)
    if dry_run:
        rows = ([each.wiki, each.site, path] for each in groups or () for path in each.paths)
        print_table(["wiki", "site", "file"], rows) if groups else click.echo("There are no files to group by wiki.")
        return Loaded(None)
    with Progress("Loading") as progress:
        if not groups:
            snapshot, loads = loader.load(home, request, progress)
        else:
            outcome = load_many(home, groups, request, progress)
            for warning in warnings_of_many(outcome.read):
                progress.warn(warning)
    if not groups:
        click.echo(load_line(snapshot, loads))
        return Loaded(snapshot)
    for line in many_lines(outcome.snapshot, outcome.read, len(outcome.unchanged)):
        click.echo(line)
    return Loaded(outcome.snapshot or None, not outcome.read, outcome.failed)

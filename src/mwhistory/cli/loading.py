"""`mwhistory load`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from mwhistory.cli.options import delay_option
from mwhistory.home.folder import Home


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
        delay_option,
        click.option("--force", is_flag=True, help="Load although it looks like a slip, as a future snapshot does."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@load_options
def load(**options: Any) -> None:
    """Load one wiki into a snapshot. Repeat it for more wikis.

    A SOURCE is the address of any page of a wiki, an SQL dump or a folder of them, an XML export, an SQLite file, a
    database URL, or a folder in Wikimedia's layout. Files may be compressed. A database's password can be in
    MWHISTORY_DB_PASSWORD, and a bot password in MWHISTORY_API_USER and MWHISTORY_API_PASSWORD.

    \b
    Example:
      mwhistory load wiki.sql.gz --wiki mywiki --snapshot 2024-12 --siteinfo siteinfo.json
    """
    load_and_tell(Home.from_environment(), **options)


def load_and_tell(home: Home, sources: tuple[str, ...], **options: Any) -> str:
    from mwhistory.cli.terminal import Progress
    from mwhistory.load import loader
    from mwhistory.queries.summaries import load_line

    request = loader.Request(list(sources), **options)
    with Progress("Loading") as progress:
        snapshot, loads = loader.load(home, request, progress)
    click.echo(load_line(snapshot, loads))
    return snapshot

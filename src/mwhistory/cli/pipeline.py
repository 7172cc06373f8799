"""The commands that load, build and export."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from mwhistory.home import Home
from mwhistory.look.formats import counted, printable

verbose_option = click.option(
    "--verbose", "-v", is_flag=True, help="Show Spark's and dbt's output instead of logging it."
)
accept_option = click.option("--accept", metavar="REASON", help="Publish even if the check refuses, and record why.")
published_option = click.option("--snapshot", metavar="S", help="A published snapshot. By default, the latest.")


def load_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.argument("sources", metavar="SOURCE...", nargs=-1, required=True),
        click.option("--wiki", metavar="DB", help="The wiki's name. By default, what the source tells."),
        click.option(
            "--snapshot", metavar="S", help="YYYY-MM or YYYY-MM-DD. By default, the month of the newest event."
        ),
        click.option("--siteinfo", type=click.Path(path_type=Path), help="The API's siteinfo, for namespace names."),
        click.option("--table-prefix", metavar="PREFIX", help="Which wiki to take from a database that holds several."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@load_options
def load(**options: Any) -> None:
    """Load one wiki into a snapshot. Repeat it for more wikis.

    A SOURCE is an SQL dump or a folder of them, an XML export, an SQLite file, a database URL, or a folder in
    Wikimedia's layout. Files may be compressed. A database's password can be in MWHISTORY_DB_PASSWORD.

    \b
    Example:
      mwhistory load wiki.sql.gz --wiki mywiki --snapshot 2024-12 --siteinfo siteinfo.json
    """
    _load(Home.from_environment(), **options)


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
    _build(Home.from_environment().or_sample(), snapshot, accept, verbose)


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
    home = Home.from_environment()
    with home.lock():
        _build(home, _load(home, **options), accept, verbose)


@click.command()
@verbose_option
def demo(verbose: bool) -> None:
    """Build the sample, two small wikis at two snapshots, and write its report.

    It is kept apart from your own wikis, under sample/ in the home.

    \b
    Example:
      mwhistory demo
    """
    from mwhistory.load.seeds import load_sample
    from mwhistory.look.report import write_report
    from mwhistory.publish.reader import Published

    given = Home.from_environment()
    given.create()
    home = given.sample
    with home.lock():
        load_sample(home)
        *earlier, latest = home.snapshots("loads")
        for snapshot in earlier:
            if not _is_published_as_loaded(home, snapshot):
                _build(home, snapshot, None, verbose)
        published: Published = _build(home, latest, None, verbose)
    write_report(published, home.root / "report.html")
    click.echo(f"The report is {home.root / 'report.html'}")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@published_option
@click.option("--format", "kind", type=click.Choice(["parquet", "tsv"]), default="parquet", show_default=True)
def export(folder: Path, snapshot: str | None, kind: str) -> None:
    """Copy a published snapshot to DIR.

    Parquet goes to DIR/<dataset>/. TSV is Wikimedia's public dump of mediawiki_history, in DIR/<snapshot>/<wiki>/.

    \b
    Example:
      mwhistory export out --format tsv
    """
    from mwhistory.cli.terminal import Progress
    from mwhistory.publish.export import export_parquet, export_tsv
    from mwhistory.publish.reader import Published

    published = Published.open(snapshot)
    with Progress("Exporting") as progress:
        (export_tsv if kind == "tsv" else export_parquet)(published, folder, progress.step)
    click.echo(
        f"Exported snapshot {published.publication.snapshot}{' of the sample' * published.home.is_sample} to {folder}"
    )


COMMANDS = [load, build, run, demo, export]


def _load(home: Home, sources: tuple[str, ...], **options: Any) -> str:
    from mwhistory.cli.terminal import Progress
    from mwhistory.load import loader

    request = loader.Request(list(sources), **options)
    with Progress("Loading") as progress:
        snapshot, loads = loader.load(home, request, progress.warn, progress.counting_bytes(request.size()))
    wiki, first = next(iter(loads.items()))
    if first.layout:
        click.echo(f"Registered {counted(len(loads), 'wiki')} in snapshot {snapshot}, to be read in place.")
    else:
        rows = Counter(first.rows)
        sizes = [counted(rows["revision"] + rows["archive"], "revision"), counted(rows["page"], "live page")]
        sizes.append(counted(rows["logging"], "log entry", "log entries"))
        click.echo(f"Loaded {wiki} into snapshot {snapshot}: {', '.join(sizes)}.")
    return snapshot


def _build(home: Home, snapshot: str | None, accept: str | None, verbose: bool) -> Any:
    from mwhistory.cli.terminal import spark_at_work
    from mwhistory.load.seeds import load_sample
    from mwhistory.publish.reader import Published
    from mwhistory.publish.summary import linked_share, wiki_summaries

    with home.lock(), spark_at_work("Building", home.root / "logs" / "console.log", verbose) as progress:
        from mwhistory.build import build

        if home.is_sample:
            load_sample(home)
        publication = build(home, snapshot, accept, progress.note, progress.step)
    published = Published(home, publication)
    accepted = (
        f", although the check refused it: {printable(publication.accepted_reason)}"
        if publication.accepted_reason
        else ""
    )
    click.echo(f"Published snapshot {publication.snapshot}{accepted}.")
    for each in wiki_summaries(published):
        sizes = ", ".join(counted(each[f"{noun}s"], noun) for noun in ("revision", "page", "account"))
        click.echo(f"  {each['wiki_db']}: {sizes}; {linked_share(each)}")
    click.echo(f"The data is in {home.root}. Copy it out with `mwhistory export DIR`.")
    return published


def _is_published_as_loaded(home: Home, snapshot: str) -> bool:
    from mwhistory.load.loads import read_loads
    from mwhistory.publish.publications import find_publication

    publication = find_publication(home, snapshot)
    return bool(publication and publication.is_of(read_loads(home, snapshot)))

"""The commands that write a published snapshot to files."""

from pathlib import Path

import click

from mwhistory.cli.options import force_option, public_option, published_option, warn_of_gaps_in_public

only_wiki_option = click.option("--wiki", metavar="DB", help="Only this wiki. By default, all.")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@published_option
@only_wiki_option
@click.option("--format", "kind", type=click.Choice(["parquet", "tsv", "csv"]), default="parquet", show_default=True)
@public_option
@force_option
def export(folder: Path, snapshot: str | None, wiki: str | None, kind: str, public: bool, force: bool) -> None:
    """Copy a published snapshot to DIR, with a manifest.json that describes every column.

    Parquet goes to DIR/<dataset>/, and CSV to DIR/<dataset>.csv. TSV is Wikimedia's public dump of mediawiki_history,
    in DIR/<snapshot>/<wiki>/. CSV puts a ' before a text that a spreadsheet would run as a formula.

    \b
    Example:
      mwhistory export out --format csv --wiki marshwiki
    """
    from mwhistory.cli.terminal import Progress
    from mwhistory.publish.export import Export
    from mwhistory.queries.published import Published

    published = warn_of_gaps_in_public(Published.open(snapshot, public))
    with Progress("Exporting") as progress:
        Export(published, folder, wiki, force, progress).write(kind)
    click.echo(f"Exported {published.name} to {folder}")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@only_wiki_option
@published_option
@public_option
@force_option
def report(file: Path, wiki: str | None, snapshot: str | None, public: bool, force: bool) -> None:
    """Write the overview that `serve` shows as one HTML file, which needs nothing else.

    \b
    Example:
      mwhistory report report.html
    """
    from mwhistory.queries.published import Published
    from mwhistory.system.durable import require_replaceable
    from mwhistory.web.report import OWN_MARK, write_report

    require_replaceable(file, OWN_MARK, force)
    write_report(warn_of_gaps_in_public(Published.open(snapshot, public)), file, wiki)
    click.echo(f"The report is {file}")

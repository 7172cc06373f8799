"""The commands that write a published snapshot to files."""

from pathlib import Path

import click

from mwhistory.cli.options import published_option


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


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--wiki", metavar="DB", help="Only this wiki. By default, all.")
@published_option
def report(file: Path, wiki: str | None, snapshot: str | None) -> None:
    """Write one self-contained HTML page about a published snapshot.

    \b
    Example:
      mwhistory report report.html
    """
    from mwhistory.look.report import write_report
    from mwhistory.publish.reader import Published

    write_report(Published.open(snapshot), file, wiki)
    click.echo(f"The report is {file}")

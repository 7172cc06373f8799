"""The commands that write a published snapshot to files."""

from pathlib import Path

import click

from mwhistory.cli.options import force_option, length_of, public_option, published_option, warn_of_gaps_in_public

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
@click.option("--since", metavar="WHEN", help="Write a digest instead: of the last days, as 7d, or from a date on.")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["html", "markdown", "wikitext"]),
    help="Of a digest. By default, as FILE ends.",
)
@only_wiki_option
@published_option
@public_option
@force_option
def report(
    file: Path, since: str | None, kind: str | None, wiki: str | None, snapshot: str | None, public: bool, force: bool
) -> None:
    """Write the overview that `serve` shows as one HTML file, or a digest of the days before the data end.

    \b
    Example:
      mwhistory report report.html
      mwhistory report news.wiki --since 7d --format wikitext --public
    """
    from mwhistory.mediawiki.times import parse_time
    from mwhistory.queries.published import Published
    from mwhistory.system.durable import require_replaceable
    from mwhistory.web.report import OWN_MARK, write_digest, write_report

    if kind not in (None, "html") and since is None:
        raise click.UsageError(f"--format {kind} is for a digest. Add --since 7d, or another length or a date.")
    require_replaceable(file, OWN_MARK, force)
    published = warn_of_gaps_in_public(Published.open(snapshot, public))
    if since is None:
        write_report(published, file, wiki)
    else:
        kind = kind or {".md": "markdown", ".wiki": "wikitext", ".wikitext": "wikitext"}.get(
            file.suffix.lower(), "html"
        )
        write_digest(published, file, wiki, length_of(since) or parse_time(since), kind)
    click.echo(f"The report is {file}")

"""The commands that open a published snapshot to a browser and to SQL."""

import re
import signal
from pathlib import Path

import click

from mwhistory.cli.options import (
    force_option,
    format_option,
    host_option,
    port_option,
    public_option,
    published_option,
    warn,
    warn_of_gaps_in_public,
)
from mwhistory.home.folder import Home
from mwhistory.queries.formats import print_table, show

THREADS = 8
BASE_URL = re.compile(r"(https?://(?P<host>[\w.-]+)(:\d+)?)?(?P<path>(/[\w.~-]+)*)/?", re.ASCII)


@click.command()
@port_option(8640)
@host_option
@public_option
@click.option(
    "--base-url", default="", metavar="URL", help="Its address behind a proxy, or only the path, as /history."
)
def serve(port: int, host: str, public: bool, base_url: str) -> None:
    """Explore the latest published snapshot in a browser. A newer one is picked up by itself.

    \b
    Example:
      mwhistory serve --port 8640
    """
    from mwhistory.cli.terminal import Progress
    from mwhistory.system.listening import listen
    from mwhistory.web.app import create_app
    from mwhistory.web.latest import Latest

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if not (base := BASE_URL.fullmatch(base_url)):
        raise click.UsageError("--base-url must be a path such as /history, or an address that ends in one.")
    with Latest(Home.from_environment(), public, base["path"]) as latest:
        listener, url = listen(create_app(latest, host, base["host"] and base["host"].lower()), host, port, THREADS)
        with Progress("Indexing") as progress:
            published = warn_of_gaps_in_public(latest.start(progress))
        click.echo(f"Serving on {url} until Ctrl-C: {published.name}.")
        listener.run()


@click.command()
@click.argument("query", default="-")
@published_option
@format_option
@click.option("--output", metavar="FILE", type=click.Path(path_type=Path), help="Write to a .parquet or .csv file.")
@force_option
def sql(query: str, snapshot: str | None, kind: str, output: Path | None, force: bool) -> None:
    """Query the datasets, the wikistats_* models and the analyses in DuckDB's SQL. It can change nothing.

    QUERY is the text or a file. Without it, standard input is read. `show tables` lists what there is.

    \b
    Example:
      mwhistory sql "select wiki_db, count(*) from mediawiki_history group by all"
    """
    from mwhistory.queries.published import Published, records_of
    from mwhistory.queries.sql import answering, query_text, write_answer

    if output and output.suffix.lower() not in (".parquet", ".csv"):
        raise click.UsageError("The name after --output must end in .parquet or .csv.")
    with answering(Published.open(snapshot), query_text(query), warn) as (names, result):
        if output:
            write_answer(names, result, output, force)
            return click.echo(f"The rows are in {output}")
        records = records_of(result, names) if names else iter(())
        show(kind, names, records, lambda rows: print_table(names, (each.values() for each in rows)))

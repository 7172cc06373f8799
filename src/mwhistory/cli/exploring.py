"""The commands that open a published snapshot to a browser and to SQL."""

import re
import signal

import click

from mwhistory.cli.options import (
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
def sql(query: str, snapshot: str | None, kind: str) -> None:
    """Query the datasets, the wikistats_* models and the analyses in DuckDB's SQL. It can change nothing.

    QUERY is the text or a file. Without it, standard input is read. `show tables` lists what there is.

    \b
    Example:
      mwhistory sql "select wiki_db, count(*) from mediawiki_history group by all"
    """
    from mwhistory.queries.published import Published
    from mwhistory.queries.sql import answering, query_text

    with answering(Published.open(snapshot), query_text(query), warn) as (names, records):
        show(kind, names, records, lambda rows: print_table(names, (each.values() for each in rows)))

"""`mwhistory constraints`: the store of constraint violations, and its query service."""

import json
import time
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any

import click

from mwhistory.cli.options import force_option, format_option, host_option, port_option
from mwhistory.home.folder import Home
from mwhistory.queries.formats import print_csv, print_table
from mwhistory.system.words import counted

FOLLOW_SECONDS = 0.5
store_option = click.option(
    "--store",
    metavar="URL",
    help="mariadb://user@host/database. By default MWHISTORY_CONSTRAINTS_DB, or else SQLite in the home.",
)


@click.group()
def constraints() -> None:
    """Store Wikibase constraint violations, and keep a query service in step.

    \b
    Example:
      mwhistory constraints record answer.json
      mwhistory constraints update
      mwhistory constraints query 'SELECT * { ?statement wikibase:hasViolationForConstraint ?constraint }'
    """


@constraints.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--at", metavar="TIME", help="When the check ran: 14 digits or ISO 8601, in UTC. By default, now.")
@store_option
def record(file: Path, at: str | None, store: str | None) -> None:
    """Store a saved wbcheckconstraints answer. Recording it again changes nothing.

    \b
    Example:
      mwhistory constraints record answer.json --at 20250101120000
    """
    from mwhistory.constraints import checks
    from mwhistory.constraints.answers import read_answer_file, violations_in

    when = None if at is None else checks.past_timestamp(at, lambda text: click.echo(f"warning: {text}", err=True))
    results = {entity: violations_in(answer) for entity, answer in read_answer_file(file).items()}
    with _open(store) as opened:
        stored = {check.entity_id: check for check in opened.record(results, when)}
    for entity, found in results.items():
        outcome = f"recorded at {stored[entity].timestamp}" if entity in stored else "already recorded"
        click.echo(f"{entity}: {counted(len(found), 'violation')}, {outcome}")


@constraints.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@click.option("--api", metavar="URL", required=True, help="The wiki's api.php.")
@click.option("--force", is_flag=True, help="Skip the cache, as after an edit.")
@format_option
@store_option
def check(ids: tuple[str, ...], api: str, force: bool, kind: str, store: str | None) -> None:
    """Check entities: from the cache if it is valid, or else by asking the wiki and storing its answer.

    Put a way to reach you in MWHISTORY_CONTACT: Wikimedia asks for one in the User-Agent.
    JSON is the full answer, with its messages.

    \b
    Example:
      mwhistory constraints check Q42 --api https://www.wikidata.org/w/api.php
    """
    from mwhistory.constraints import checks, write_path
    from mwhistory.constraints.answers import results_in
    from mwhistory.system import http

    entities, url = [checks.entity_id(each.upper() if each.isascii() else each) for each in ids], http.checked_url(api)
    with _open(store) as opened:
        results = list(write_path.check(opened, entities, url, force))
    if kind == "json":
        answers = {each.entity_id: each.answer for each in results}
        return click.echo(json.dumps({"wbcheckconstraints": answers, "success": 1}, indent=1))
    names, rows = ["entity_id", "source", "status", "statement_id", "constraint_id", "constraint_type"], []
    for entity, answer, is_cached in results:
        found = [
            [result["status"], statement, *map(result.get("constraint", {}).get, ("id", "typeLabel"))]
            for statement, result in results_in(answer)
        ]
        rows += [[entity, "cache" if is_cached else "wiki", *row] for row in found or [["clean", None, None, None]]]
    print_csv(names, [dict(zip(names, row, strict=True)) for row in rows]) if kind == "csv" else print_table(
        names, rows
    )


@constraints.command()
@port_option(8642)
@host_option
@store_option
def serve(port: int, host: str, store: str | None) -> None:
    """Serve checks as Turtle, the events at /events, and read-only SPARQL at /sparql.

    It also purges after each day of running.

    \b
    Example:
      mwhistory constraints serve --port 8642
    """
    import threading

    from mwhistory.constraints import server
    from mwhistory.constraints.graph import Graph
    from mwhistory.system.listening import listen

    with _open(store) as opened:
        app = server.create_app(opened, Graph(Home.from_environment()))
        listener, url = listen(app, host, port, server.THREADS)
        threading.Thread(target=server.purge_daily, args=[opened, threading.Event()], daemon=True).start()
        click.echo(f"Serving on {url} until Ctrl-C.")
        listener.run()


@constraints.command()
@click.option("--follow", is_flag=True, help="Keep going once caught up.")
@click.option("--from", "source", metavar="URL", help="Follow a remote `serve` instead of the store.")
@click.option(
    "--from-dump", "dump", metavar="FILE", type=click.Path(path_type=Path), help="Start over from a dump first."
)
@click.option("--to", "endpoint", metavar="URL", help="A SPARQL Update endpoint. By default, the embedded store.")
@store_option
def update(follow: bool, source: str | None, dump: Path | None, endpoint: str | None, store: str | None) -> None:
    """Bring the query service up to each entity's latest check.

    \b
    Example:
      mwhistory constraints update --from-dump violations.ttl
    """
    from mwhistory.cli.terminal import Progress
    from mwhistory.constraints import feeds
    from mwhistory.constraints.updater import updater_of
    from mwhistory.system import http

    remote, target = (http.checked_url(url) if url else None for url in (source, endpoint))
    with ExitStack() as stack:
        client = stack.enter_context(http.new_client())
        feed = feeds.RemoteFeed(client, remote) if remote else feeds.LocalFeed(stack.enter_context(_open(store)))
        updater = stack.enter_context(updater_of(Home.from_environment(), client, target))
        if dump:
            updater.reload(dump)
            click.echo(f"Loaded {dump}.")
        if not follow:
            with Progress("Updating") as progress:
                events = updater.catch_up(feed, lambda done: progress.step(f"{done:,} events", done, 0))
            return click.echo(f"Caught up: {counted(events, 'event')} applied.")
        pause = FOLLOW_SECONDS
        while True:
            try:
                if events := updater.catch_up(feed):
                    click.echo(f"{counted(events, 'event')} applied.")
                pause = FOLLOW_SECONDS
            except http.Unreachable as error:
                pause = min(pause * 2, 30)
                click.echo(f"warning: {error} Trying again in {pause:.0f} s.", err=True)
            time.sleep(pause)


@constraints.command()
@click.argument("sparql")
@format_option
def query(sparql: str, kind: str) -> None:
    """Ask the embedded store. The prefixes wd:, wds: and wikibase: are known.

    \b
    Example:
      mwhistory constraints query 'SELECT * { ?s wikibase:hasViolationForConstraint ?c }' --format csv
    """
    from pyoxigraph import QueryResultsFormat

    from mwhistory.constraints.graph import Graph

    wanted = QueryResultsFormat.CSV if kind == "csv" else QueryResultsFormat.JSON
    body, media_type = Graph(Home.from_environment()).query(sparql, wanted)
    if kind != "table" or media_type != wanted.media_type:
        return click.echo(body, nl=not body.endswith(b"\n"))
    answer = json.loads(body)
    if "boolean" in answer:
        return click.echo(json.dumps(answer["boolean"]))
    names = answer["head"]["vars"]
    print_table(names, [[row.get(name, {}).get("value") for name in names] for row in answer["results"]["bindings"]])


@constraints.command()
@click.argument("file", type=click.Path(path_type=Path))
@force_option
@store_option
def dump(file: Path, force: bool, store: str | None) -> None:
    """Write each entity's latest check as Turtle, with its time and the event position.

    \b
    Example:
      mwhistory constraints dump violations.ttl
    """
    from mwhistory.constraints.dumps import write_dump

    with _open(store) as opened:
        entities, position = write_dump(opened, file, force)
    click.echo(f"Wrote {counted(entities, 'check')} to {file}, as of event {position}.")


@constraints.command()
@click.option("--older-than", "age", metavar="AGE", help="Such as 12h, 14d or 2 months. By default, 60d.")
@store_option
def purge(age: str | None, store: str | None) -> None:
    """Remove old checks, but never an entity's latest, nor one that an updater has yet to diff.

    \b
    Example:
      mwhistory constraints purge --older-than 14d
    """
    from mwhistory.constraints import purge as purging

    seconds = purging.DEFAULT_AGE if age is None else purging.parse_age(age)
    with _open(store) as opened:
        click.echo(f"Purged {counted(purging.purge(opened, seconds), 'check')}.")


def _open(url: str | None) -> AbstractContextManager[Any]:
    from mwhistory.constraints.schema import store_url
    from mwhistory.constraints.store import Store

    return Store.open(store_url(Home.from_environment(), url))

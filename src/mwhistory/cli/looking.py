"""The commands that look at published data. They start no JVM and take no lock."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any

import click

from mwhistory.cli.pipeline import published_option
from mwhistory.home import Home
from mwhistory.look.formats import FORMATS, print_csv, print_json, print_table, printable

Record = dict[str, Any]
format_option = click.option("--format", "kind", type=click.Choice(FORMATS), default="table", show_default=True)
wiki_option = click.option("--wiki", metavar="DB", help="May be left out where there is one wiki.")
# A title such as -273 is no option.
TAKES_ANY_TEXT = {"ignore_unknown_options": True, "help_option_names": ["--help"]}


@click.command(context_settings=TAKES_ANY_TEXT)
@click.argument("title")
@wiki_option
@published_option
@format_option
def page(title: str, wiki: str | None, snapshot: str | None, kind: str) -> None:
    """Show the timeline of every page that ever had TITLE.

    \b
    Example:
      mwhistory page "Talk:Grey heron" --wiki marshwiki
    """
    from mwhistory.look.timelines import page_timeline, title_then, title_today

    published, wiki = _open(snapshot, wiki)
    states = page_timeline(published, wiki, title)

    def heading(state: Record) -> str:
        today = title_today(published, state)
        fate = "deleted as" if state["page_is_deleted"] else "today"
        return f"Page {state['page_id'] or '(id unknown)'}, {fate} {today}"

    def cells(state: Record) -> list[Any]:
        return [title_then(published, state)]

    _show(
        kind,
        list(states[0]),
        states,
        lambda: _timelines(states, ["page_id", "page_artificial_id"], heading, ["title"], cells),
    )


@click.command(context_settings=TAKES_ANY_TEXT)
@click.argument("name")
@wiki_option
@published_option
@format_option
def user(name: str, wiki: str | None, snapshot: str | None, kind: str) -> None:
    """Show the timeline of every account that ever had NAME.

    \b
    Example:
      mwhistory user Newcomer --wiki marshwiki
    """
    from mwhistory.look.timelines import user_timeline

    states = user_timeline(*_open(snapshot, wiki), name)

    def heading(state: Record) -> str:
        return f"Account {state['user_id']}, today {state['user_text']}"

    _show(
        kind,
        list(states[0]),
        states,
        lambda: _timelines(states, ["user_id"], heading, ["name", "groups", "blocked"], _account_cells),
    )


@click.command()
@click.argument("time")
@wiki_option
@click.option("--users", is_flag=True, help="List the accounts instead of the pages.")
@published_option
@format_option
def at(time: str, wiki: str | None, users: bool, snapshot: str | None, kind: str) -> None:
    """List the pages, or the accounts, as they were at TIME.

    TIME is ISO 8601, in UTC unless it says otherwise, or a date, which stands for its first second.

    \b
    Example:
      mwhistory at 2024-01-01 --wiki marshwiki --users
    """
    from mwhistory.look.moments import pages_at, parse_moment, users_at
    from mwhistory.look.timelines import title_then, title_today

    moment = parse_moment(time)
    published, wiki = _open(snapshot, wiki)
    states = (users_at if users else pages_at)(published, wiki, moment)

    def table() -> None:
        if users:
            print_table(
                ["id", "name", "groups", "blocked"], [[each["user_id"], *_account_cells(each)] for each in states]
            )
            return
        rows = [
            [
                each["page_id"],
                title_then(published, each),
                "(deleted)" if each["page_is_deleted"] else title_today(published, each),
            ]
            for each in states
        ]
        print_table(["id", "title", "today"], rows)

    _show(kind, published.columns(f"mediawiki_{'user' if users else 'page'}_history"), states, table)


@click.command()
@format_option
def status(kind: str) -> None:
    """Show what is loaded, published or refused, and why.

    \b
    Example:
      mwhistory status --format json
    """
    from mwhistory.look.status import snapshot_statuses

    home = Home.from_environment().or_sample()
    statuses = snapshot_statuses(home)

    def table() -> None:
        if not statuses:
            return click.echo("Nothing is loaded. Run `mwhistory run DUMP`, or `mwhistory demo` for the sample.")
        click.echo(f"{'The sample, in' if home.is_sample else 'In'} {home.root}:")
        rows = []
        for each in statuses:
            wikis = ", ".join(each["wiki_db"]) if len(each["wiki_db"]) <= 4 else f"{len(each['wiki_db'])} wikis"
            rows += [
                [each["snapshot"], each["status"], wikis, each["why"][0]],
                *(["", "", "", line] for line in each["why"][1:]),
            ]
        print_table(["snapshot", "status", "wikis", "why"], rows)
        for each in statuses:
            for warning in each["warnings"]:
                click.echo(printable(f"warning: {each['snapshot']}, {warning}"))

    _show(
        kind,
        ["snapshot", "status", "wiki_db", "is_published", "why", "warnings"],
        [each | {"why": "; ".join(each["why"])} for each in statuses],
        table,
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


COMMANDS = [page, user, at, status, report]


def _open(snapshot: str | None, wiki: str | None) -> tuple[Any, str]:
    from mwhistory.publish.reader import Published

    published = Published.open(snapshot)
    return published, published.wiki(wiki)


def _show(kind: str, names: list[str], records: list[Record], table: Callable[[], None]) -> None:
    if kind == "json":
        print_json(records)
    elif kind == "csv":
        print_csv(names, records)
    else:
        table()


def _timelines(
    states: list[Record],
    key: list[str],
    heading: Callable[[Record], str],
    header: list[str],
    cells: Callable[[Record], list[Any]],
) -> None:
    for number, (_, group) in enumerate(groupby(states, lambda state: [state[name] for name in key])):
        life = list(group)
        click.echo("\n" * bool(number) + printable(heading(life[0])))
        rows = [
            [
                (each["start_timestamp"] or "unknown")[:19],
                each["caused_by_event_type"],
                *cells(each),
                each["caused_by_user_text"],
                each["inferred_from"],
            ]
            for each in life
        ]
        print_table(["from (UTC)", "event", *header, "by", "inferred from"], rows)


def _account_cells(state: Record) -> list[Any]:
    return [
        state["user_text_historical"] or "(unknown)",
        state["user_groups_historical"],
        state["user_blocks_historical"],
    ]

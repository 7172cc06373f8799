"""The commands that look at published data. They start no JVM and take no lock."""

from functools import partial
from typing import Any

import click

from mwhistory.cli.options import format_option, published_option, wiki_option
from mwhistory.home import Home
from mwhistory.look.formats import show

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
    from mwhistory.look.tables import print_pages
    from mwhistory.look.timelines import page_timeline

    published, wiki = _open(snapshot, wiki)
    states = page_timeline(published, wiki, title)
    show(kind, list(states[0]), states, partial(print_pages, published))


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
    from mwhistory.look.tables import print_accounts
    from mwhistory.look.timelines import user_timeline

    states = user_timeline(*_open(snapshot, wiki), name)
    show(kind, list(states[0]), states, print_accounts)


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
    from mwhistory.look.tables import print_accounts_at, print_pages_at

    moment = parse_moment(time)
    published, wiki = _open(snapshot, wiki)
    states = (users_at if users else pages_at)(published, wiki, moment)
    table = print_accounts_at if users else partial(print_pages_at, published)
    show(kind, published.columns(f"mediawiki_{'user' if users else 'page'}_history"), states, table)


@click.command()
@format_option
def status(kind: str) -> None:
    """Show what is loaded, published or refused, and why.

    \b
    Example:
      mwhistory status --format json
    """
    from mwhistory.look.status import snapshot_statuses
    from mwhistory.look.tables import print_statuses

    home = Home.from_environment().or_sample()
    statuses = snapshot_statuses(home)
    names = ["snapshot", "status", "wiki_db", "is_published", "why", "warnings"]
    records = [each | {"why": "; ".join(each["why"])} for each in statuses]
    show(kind, names, records, lambda _: print_statuses(home, statuses))


def _open(snapshot: str | None, wiki: str | None) -> tuple[Any, str]:
    from mwhistory.publish.reader import Published

    published = Published.open(snapshot)
    return published, published.wiki(wiki)

"""The commands that look at a page, an account or a moment. They start no JVM and take no lock."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import click

from mwhistory.cli.options import format_option, published_option, wiki_option
from mwhistory.queries.formats import show

KEYS = ("page_key", "user_key")
id_option = click.option("--id", "number", type=click.IntRange(1, 2**63 - 1), metavar="N", help="By id instead.")


class TakesAnyText(click.Command):
    """A title such as -273 or -hood is no option."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        wants_help = "-h" in args[: args.index("--") if "--" in args else None]
        return super().parse_args(ctx, ["--help"] if wants_help else args)


@click.command(cls=TakesAnyText)
@click.argument("title", required=False)
@id_option
@wiki_option
@published_option
@format_option
def page(title: str | None, number: int | None, wiki: str | None, snapshot: str | None, kind: str) -> None:
    """Show the timeline and the edits of every page that ever had TITLE, which may be a URL or a [[link]].

    \b
    Example:
      mwhistory page "Talk:Grey heron" --wiki marshwiki
    """
    from mwhistory.queries.tables import print_pages

    published, states = _timeline(title, number, wiki, snapshot, is_of_page=True)
    _show(kind, list(states[0]), states, partial(print_pages, published))


@click.command(cls=TakesAnyText)
@click.argument("name", required=False)
@id_option
@wiki_option
@published_option
@format_option
def user(name: str | None, number: int | None, wiki: str | None, snapshot: str | None, kind: str) -> None:
    """Show the timeline and the edits of every account that ever had NAME: a name, an address, a URL or a [[link]].

    \b
    Example:
      mwhistory user Newcomer --wiki marshwiki
    """
    from mwhistory.queries.tables import print_accounts

    _, states = _timeline(name, number, wiki, snapshot, is_of_page=False)
    _show(kind, list(states[0]), states, print_accounts)


@click.command()
@click.argument("time")
@wiki_option
@click.option("--users", is_flag=True, help="List the accounts instead of the pages.")
@click.option("--namespace", "namespaces", multiple=True, help="Only pages in this namespace, by name or number.")
@click.option("--group", "groups", multiple=True, help="Only accounts in this group. It implies --users.")
@published_option
@format_option
def at(
    time: str, wiki: str | None, users: bool, namespaces: tuple[str, ...], groups: tuple[str, ...],
    snapshot: str | None, kind: str,
) -> None:  # fmt: skip
    """List the pages, or the accounts, as they were at TIME.

    TIME is a month or a date, which stands for its first second, ISO 8601, 14 digits, or now. It is in UTC unless it
    says otherwise.

    \b
    Example:
      mwhistory at 2024-01 --wiki marshwiki --group sysop
    """
    from mwhistory.mediawiki.times import parse_time
    from mwhistory.publish.reader import Published
    from mwhistory.queries.catalog import Catalog
    from mwhistory.queries.moments import Selection, group_named, groups_of
    from mwhistory.queries.tables import print_accounts_at, print_pages_at
    from mwhistory.queries.titles import namespace_number

    moment, users = parse_time(time), users or bool(groups)
    if users and namespaces:
        raise click.UsageError("--namespace is for pages, and --users and --group are for accounts.")
    catalog = Catalog(published := Published.open(snapshot))
    wiki = published.wiki(wiki)
    groups = tuple(group_named(groups_of(catalog, wiki), wiki, each) for each in groups)
    chosen = Selection(
        catalog, wiki, users, tuple(namespace_number(published, wiki, each) for each in namespaces), groups
    )
    names = catalog.columns(chosen.states_at(moment))
    _show(kind, names, chosen.at(moment), print_accounts_at if users else partial(print_pages_at, published))


def _timeline(
    text: str | None, number: int | None, wiki: str | None, snapshot: str | None, is_of_page: bool
) -> tuple[Any, list[dict[str, Any]]]:
    from mwhistory.publish.reader import Published
    from mwhistory.queries import timelines
    from mwhistory.queries.catalog import Catalog
    from mwhistory.queries.titles import wiki_of

    if (text is None) == (number is None):
        raise click.UsageError(f"Give either a {'title' if is_of_page else 'name'} or --id.")
    catalog, wanted = Catalog(published := Published.open(snapshot)), number or text or ""
    wiki = wiki_of(published, wiki, text)
    try:
        return published, (timelines.page_timeline if is_of_page else timelines.user_timeline)(catalog, wiki, wanted)
    except timelines.Miss as miss:
        raise timelines.with_suggestions(catalog, wiki, miss, wanted, is_of_page) from None


def _show(kind: str, names: list[str], states: Iterable[dict[str, Any]], table: Callable[[Any], None]) -> None:
    names = [each for each in names if each not in KEYS]
    show(kind, names, ({name: each[name] for name in names} for each in states), lambda _: table(states))

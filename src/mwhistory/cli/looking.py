"""The commands that look at a page, an account or a moment. They start no JVM and take no lock."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from typing import Any

import click

from mwhistory.cli.authors import show_authors
from mwhistory.cli.options import TakesAnyText, format_option, published_option, wiki_option
from mwhistory.queries.formats import show

KEYS = ("page_key", "user_key")
id_option = click.option("--id", "number", type=click.IntRange(1, 2**63 - 1), metavar="N", help="By id instead.")


@click.command(cls=TakesAnyText)
@click.argument("title", required=False)
@id_option
@click.option("--authors", is_flag=True, help="Show each author's share of today's text instead. It needs --text.")
@wiki_option
@published_option
@format_option
def page(
    title: str | None, number: int | None, authors: bool, wiki: str | None, snapshot: str | None, kind: str
) -> None:
    """Show the timeline, edits, redirects and protections of every page that ever had TITLE.

    TITLE may be a URL or a [[link]].

    \b
    Example:
      mwhistory page "Talk:Grey heron" --wiki marshwiki
    """
    from mwhistory.queries.spans import gaps_of, spans_of, with_spans
    from mwhistory.queries.tables import print_pages

    published, states = _timeline(title, number, wiki, snapshot, is_of_page=True)
    if authors:
        return show_authors(published, states, kind)
    wiki = states[0]["wiki_db"]
    spans = spans_of(published, wiki, states)
    states = with_spans(published, states, spans)
    _show(kind, list(states[0]), states, partial(print_pages, published, spans))
    if kind == "table":
        _warn(dict.fromkeys(gaps_of(published, wiki).values()))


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
@click.option("--category", metavar="NAME", help="Only pages in this category. It needs --text.")
@click.option("--redirects", is_flag=True, help="List the redirects, with their targets.")
@click.option("--protected", is_flag=True, help="List the protected pages and titles.")
@click.option("--follow", "followed", metavar="TITLE", help="Show where TITLE led, through every redirect.")
@published_option
@format_option
def at(
    time: str, wiki: str | None, users: bool, namespaces: tuple[str, ...], groups: tuple[str, ...], redirects: bool,
    protected: bool, followed: str | None, category: str | None, snapshot: str | None, kind: str,
) -> None:  # fmt: skip
    """List the pages, accounts, redirects or protections as they were at TIME.

    TIME is a month or a date, which stands for its first second, ISO 8601, 14 digits, or now. It is in UTC unless it
    says otherwise.

    \b
    Example:
      mwhistory at 2024-01 --wiki marshwiki --group sysop
    """
    from mwhistory.mediawiki.times import parse_time
    from mwhistory.queries.authors import OF_CATEGORIES, members_at
    from mwhistory.queries.moments import Selection, after_the_data, group_named, groups_of
    from mwhistory.queries.published import Published
    from mwhistory.queries.tables import print_accounts_at, print_pages_at
    from mwhistory.queries.titles import namespace_number

    moment, users = parse_time(time), users or bool(groups)
    if sum([users, redirects, protected, followed is not None, category is not None]) > 1:
        raise click.UsageError(
            "Give only one of --users or --group, --category, --redirects, --protected and --follow."
        )
    if users and namespaces:
        raise click.UsageError("--namespace is for pages, and --users and --group are for accounts.")
    if followed is not None and namespaces:
        raise click.UsageError("--follow takes no --namespace. Write the title with its prefix.")
    published = Published.open(snapshot)
    wiki = published.wiki(wiki)
    groups = tuple(group_named(groups_of(published, wiki), wiki, each) for each in groups)
    chosen = Selection(
        published, wiki, users, tuple(namespace_number(published, wiki, each) for each in namespaces), groups
    )
    _warn(filter(None, [after_the_data(published, wiki, moment), chosen.unknown_groups(moment)]))
    if category is not None:
        sql = f"from ({members_at(chosen, moment, category)}) order by {chosen.order}"
        _show(kind, published.columns(sql), published.stream(sql), partial(print_pages_at, published))
        return click.echo(f"note: {OF_CATEGORIES}", err=True)
    if redirects or protected or followed is not None:
        return _spans_at(chosen, moment, protected, followed, kind)
    names = published.columns(chosen.states_at(moment))
    _show(kind, names, chosen.at(moment), print_accounts_at if users else partial(print_pages_at, published))


def _spans_at(pages: Any, moment: datetime, are_protections: bool, followed: str | None, kind: str) -> None:
    from mwhistory.queries import spans, tables

    published = pages.published
    if followed is not None:
        _show(kind, spans.STEP, list(spans.follow(pages, moment, followed)), partial(tables.print_steps, published))
    else:
        sql = (spans.protections_at if are_protections else spans.redirects_at)(pages, moment)
        table = tables.print_protections_at if are_protections else tables.print_redirects_at
        _show(kind, published.columns(sql), published.stream(sql), partial(table, published))
    _warn(filter(None, [spans.gaps_of(published, pages.wiki).get("protections" if are_protections else "redirects")]))


def _warn(gaps: Iterable[str]) -> None:
    for gap in gaps:
        click.echo(f"warning: {gap}", err=True)


def _timeline(
    text: str | None, number: int | None, wiki: str | None, snapshot: str | None, is_of_page: bool
) -> tuple[Any, list[dict[str, Any]]]:
    from mwhistory.queries import timelines
    from mwhistory.queries.published import Published
    from mwhistory.queries.titles import wiki_of

    if (text is None) == (number is None):
        raise click.UsageError(f"Give either a {'title' if is_of_page else 'name'} or --id.")
    published, wanted = Published.open(snapshot), number or text or ""
    wiki = wiki_of(published, wiki, text)
    try:
        return published, (timelines.page_timeline if is_of_page else timelines.user_timeline)(published, wiki, wanted)
    except timelines.Miss as miss:
        raise timelines.with_suggestions(published, wiki, miss, wanted, is_of_page) from None


def _show(kind: str, names: list[str], states: Iterable[dict[str, Any]], table: Callable[[Any], None]) -> None:
    names = [each for each in names if each not in KEYS]
    show(kind, names, ({name: each[name] for name in names} for each in states), lambda _: table(states))

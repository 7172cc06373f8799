"""Options that several commands take."""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import click

from mwhistory.queries.formats import FORMATS
from mwhistory.system.words import printable

verbose_option = click.option(
    "--verbose", "-v", is_flag=True, help="Show the output of dbt and its engine instead of logging it."
)
accept_option = click.option("--accept", metavar="REASON", help="Publish even if the check refuses, and record why.")
published_option = click.option("--snapshot", metavar="S", help="A published snapshot. By default, the latest.")
format_option = click.option("--format", "kind", type=click.Choice(FORMATS), default="table", show_default=True)
wiki_option = click.option("--wiki", metavar="DB", help="May be left out where there is one wiki.")
keep_option = click.option(
    "--keep", metavar="N", type=click.IntRange(1), help="Remove all snapshots before the newest N published ones."
)
force_option = click.option(
    "--force", is_flag=True, help="Replace what is there, even if this command did not write it."
)
public_option = click.option("--public", is_flag=True, help="Leave out what a visitor of the wiki cannot see.")
host_option = click.option("--host", default="127.0.0.1", show_default=True)


def port_option(default: int) -> Callable[[Callable[..., None]], Callable[..., None]]:
    ports = click.IntRange(0, 65535)
    return click.option("--port", type=ports, default=default, show_default=True, help="0 takes any free port.")


def _finite(context: click.Context, option: click.Parameter, seconds: float) -> float:
    if not 0 <= seconds <= 3_600:
        raise click.BadParameter("Give 0 to 3600 seconds.")
    return seconds


delay_option = click.option(
    "--delay", metavar="SECONDS", type=float, default=0, callback=_finite, help="Wait between requests to an API."
)


def warn(text: str) -> None:
    click.echo(f"warning: {printable(text)}", err=True)


def warn_of_gaps_in_public(published: Any) -> Any:
    from mwhistory.queries.public import WITHOUT_NAMES

    if published.is_public and "public_names" not in published.publication.parts:
        warn(WITHOUT_NAMES)
    return published


class TakesAnyText(click.Command):
    """A title such as -273 or -hood is no option."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        wants_help = "-h" in args[: args.index("--") if "--" in args else None]
        return super().parse_args(ctx, ["--help"] if wants_help else args)


def length_of(text: str) -> timedelta | None:
    """From hours, days or weeks, as 36h, 2d or 1w."""
    found = re.fullmatch(r"([1-9][0-9]{0,3}) ?([hdw])", text.strip().lower())
    return timedelta(hours=int(found[1]) * {"h": 1, "d": 24, "w": 168}[found[2]]) if found else None

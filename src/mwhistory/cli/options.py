"""Options that several commands take."""

import click

from mwhistory.look.formats import FORMATS

verbose_option = click.option(
    "--verbose", "-v", is_flag=True, help="Show the output of dbt and its engine instead of logging it."
)
accept_option = click.option("--accept", metavar="REASON", help="Publish even if the check refuses, and record why.")
published_option = click.option("--snapshot", metavar="S", help="A published snapshot. By default, the latest.")
format_option = click.option("--format", "kind", type=click.Choice(FORMATS), default="table", show_default=True)
wiki_option = click.option("--wiki", metavar="DB", help="May be left out where there is one wiki.")

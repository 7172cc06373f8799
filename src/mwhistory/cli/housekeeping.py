"""The commands that tell what a home holds, and free its space."""

import sys

import click

from mwhistory.cli.options import format_option, keep_option, length_of
from mwhistory.home.folder import Home
from mwhistory.queries.formats import show
from mwhistory.system.errors import BadInput, Failure
from mwhistory.system.words import counted, in_bytes, printable

STATUS_COLUMNS = "snapshot status wiki_db is_published why warnings wikis damage disk_bytes running stale_models"


@click.command()
@click.option("--verify", is_flag=True, help="Read every stored file against its checksum. Damage exits 1.")
@click.option("--check", is_flag=True, help="Print only problems, and exit 1 if data are stale, refused or damaged.")
@click.option("--max-age", metavar="AGE", help="With --check: how long ago a wiki's data may end, as 36h, 2d or 1w.")
@format_option
def status(verify: bool, check: bool, max_age: str | None, kind: str) -> None:
    """Show what is loaded, published or refused and why, each wiki's source, the disk used, and any running build.

    \b
    Example:
      mwhistory status --verify --format json
    """
    from mwhistory.queries.status import home_statuses, print_statuses, problems_of

    if max_age is not None and not (check and length_of(max_age)):
        raise click.UsageError("--max-age goes with --check, and takes hours, days or weeks, as 36h, 2d or 1w.")
    if check:
        if problems := list(problems_of(Home.from_environment(), length_of(max_age or ""), verify)):
            raise Failure("\n  ".join([f"{counted(len(problems), 'problem')}:", *problems]))
        return
    home = Home.from_environment().or_sample()
    statuses = home_statuses(home, verify)
    records = [each | {"why": "; ".join(each["why"])} for each in statuses]
    show(kind, STATUS_COLUMNS.split(), records, lambda _: print_statuses(home, statuses, verify))
    if verify and (damage := [line for each in statuses for line in each["damage"]]):
        raise Failure(f"{counted(len(damage), 'fault')} found. The first: {damage[0]}")


@click.command()
@click.option("--wiki", metavar="DB", help="Remove this wiki from every snapshot.")
@click.option("--snapshot", metavar="S", help="Remove this snapshot.")
@keep_option
@click.option("--unpublished", is_flag=True, help="Remove every load that is not published, such as a refused one.")
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
def remove(wiki: str | None, snapshot: str | None, keep: int | None, unpublished: bool, yes: bool) -> None:
    """Remove a wiki, a snapshot or all older snapshots, as loaded and as published, and free the space.

    \b
    Example:
      mwhistory remove --keep 3 --yes
    """
    from mwhistory.publish import removal

    if [wiki, snapshot, keep, unpublished or None].count(None) != 3:
        raise click.UsageError("Give exactly one of --wiki, --snapshot, --keep and --unpublished.")
    home = Home.from_environment()
    if not (home.all_snapshots() or any(home.root.glob("raw/*/wiki_db=*")) or any(home.root.glob("tables/*.*/*"))):
        raise BadInput(f"Nothing is loaded in {home.root}, so there is nothing to remove.")
    with home.lock():
        before = home.disk_bytes()
        removal.free_unused(home)
        if left_over := max(before - home.disk_bytes(), 0):
            click.echo(f"Removed what an interrupted command had left. That freed {in_bytes(left_over)} in the home.")
        try:
            snapshots = (
                removal.unpublished_snapshots(home)
                if unpublished
                else removal.chosen_snapshots(home, wiki, snapshot, keep)
            )
        except BadInput as missing:
            if not left_over:
                raise
            return click.echo(printable(str(missing)))
        if not snapshots:
            return click.echo(
                "All that is loaded is published." if unpublished else "No snapshot is older than those to keep."
            )
        plan = removal.unpublished_lines(home) if unpublished else removal.plan_lines(home, snapshots, wiki)
        click.echo(printable("\n".join(plan)))
        if not yes and not _is_confirmed():
            raise Failure("Nothing was removed. Answer y, or add --yes.")
        if unpublished:
            removal.remove_unpublished(home)
        elif wiki:
            removal.remove_wiki(home, wiki)
        else:
            removal.remove_snapshots(home, snapshots)
        click.echo(f"Removed. That freed {in_bytes(max(before - left_over - home.disk_bytes(), 0))} in the home.")


def _is_confirmed() -> bool:
    click.echo("This cannot be undone. Remove? [y/N] ", nl=False, err=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")

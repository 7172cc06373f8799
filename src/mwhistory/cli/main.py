"""The entry point: gathers the commands, and turns failures into messages and exit statuses."""

import gc
import os
import sys

import click

from mwhistory import __version__
from mwhistory.cli import authors, building, constraints, exploring, housekeeping, loading, looking, writing
from mwhistory.cli.interrupts import INTERRUPTED, WORDS, Interrupts
from mwhistory.system.errors import Failure
from mwhistory.system.words import printable


class ClosedPipe(Exception):
    pass


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        """click would exit 1 when a reader such as `head` has had enough."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise ClosedPipe from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="mwhistory")
def cli() -> None:
    """Rebuild what every page and account of a MediaWiki wiki was at every moment.

    All state lives under $MWHISTORY_HOME, by default ./warehouse.
    Exit status: 0 done, 1 failed or refused by the check, 2 bad input or usage.

    \b
    Example:
      mwhistory run wiki.sql.gz --siteinfo siteinfo.json
      mwhistory page "Main Page"
    """


for module in (loading, building, looking, authors, exploring, writing, housekeeping):
    for command in vars(module).values():
        if isinstance(command, click.Command):
            cli.add_command(command)
cli.add_command(constraints.constraints)


def run(arguments: list[str] | None = None, interrupts: Interrupts | None = None) -> int:
    try:
        try:
            cli.main(arguments, "mwhistory", standalone_mode=False)
            sys.stdout.flush()
        finally:
            # Each library tells of Ctrl-C by an error of its own, and a server by returning.
            if interrupts and interrupts.has_come:
                interrupts.end()
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        click.echo(WORDS, err=True)
        return INTERRUPTED
    except Failure as failure:
        click.echo(f"error: {printable(str(failure))}", err=True)
        return failure.exit_status
    except (BrokenPipeError, ClosedPipe):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        click.echo(f"error: {error}", err=True)
        return Failure.exit_status
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    # NumPy and SciPy would each start threads that spin, and nothing here multiplies matrices.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing dbt makes so many objects that looking for garbage as often as Python does takes a second.
    gc.set_threshold(200_000, 10, 50)
    status = run(interrupts=Interrupts())
    if "mwhistory.building.run" in sys.modules:
        from mwhistory.system.processes import end_children

        # Nothing is left to save. Tearing dbt down takes long, and PySpark would only complain that its JVM is gone.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
        end_children()
        os._exit(status)
    sys.exit(status)

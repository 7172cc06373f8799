"""Sound backups that cannot be read as they are: what each is, and the one command that makes it readable."""

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mwhistory.system.errors import BadInput

PG_ARCHIVE = b"PGDMP"
# As 7-Zip names its volumes, and as large uploads are cut into chunks.
PART = re.compile(r"(?P<whole>.+?)\.(?:part-?(?P<chunk>\d+)|(?P<volume>\d{3}))")


class PgArchive(BadInput):
    def __init__(self, path: Path) -> None:
        text = shlex.quote(f"{path.with_suffix('') if path.is_file() else path}-as-text.sql")
        super().__init__(
            "is a backup in one of pg_dump's own formats. Turn it into text, which needs no database, and give that: "
            f"pg_restore -f {text} {shlex.quote(str(path))}"
        )


def refuse_pg_folder(path: Path) -> None:
    if (path / "toc.dat").is_file():
        raise PgArchive(path)


@contextmanager
def explaining_parts(path: Path) -> Iterator[None]:
    """A part looks like a file that is cut short, or like none that is known."""
    try:
        yield
    except BadInput:
        if not (own := PART.fullmatch(path.name)) or not path.is_file():
            raise
        found = ((PART.fullmatch(each.name), each) for each in path.parent.iterdir())
        parts = sorted(
            (int(part["chunk"] or part["volume"]), each)
            for part, each in found
            if part and part["whole"] == own["whole"]
        )
        if len(parts) == 1:
            raise BadInput(
                "is one part of a file that was split, and no other part lies beside it. Fetch all parts."
            ) from None
        command = f"cat {shlex.join(str(each) for _, each in parts)} > {shlex.quote(str(path.with_name(own['whole'])))}"
        raise BadInput(f"is one part of a file that was split. Join the parts, and give that file: {command}") from None

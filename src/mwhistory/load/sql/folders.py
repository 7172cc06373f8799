"""A dump in many files: mydumper's folder, or MySQL Workbench's with one file a table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from mwhistory.load.sql.declarations import Declaration
from mwhistory.load.sql.dump import SqlDump
from mwhistory.mediawiki.tables import Rows, identify
from mwhistory.system.decoding.streams import Advance, members, with_line_feeds
from mwhistory.system.errors import BadInput

PART = re.compile(r"(?P<stem>.+?)(?P<kind>-schema(?:-\w+)?)?(?:\.\d+)*\.(?:sql|dat)(?:\.(?:gz|zst|bz2|xz))?")


def dump_files(folder: Path) -> list[Path]:
    """Each table's declaration comes before its rows."""
    found = {path: part for path in sorted(folder.iterdir()) if (part := PART.fullmatch(path.name)) and path.is_file()}
    wanted = [path for path, part in found.items() if part["kind"] in (None, "-schema") and path.name[0] != "."]
    return sorted(wanted, key=lambda path: not found[path]["kind"])


def is_of_mydumper(folder: Path) -> bool:
    return any(folder.glob("*.*-schema.sql*"))


def read_folder(folder: Path, advance: Advance) -> Iterator[Rows]:
    if (folder / "metadata.partial").exists():
        raise BadInput("is a dump that mydumper did not finish. Dump it again.")
    declared: defaultdict[str, dict[str, Declaration]] = defaultdict(dict)
    by_mydumper = is_of_mydumper(folder)
    for path in dump_files(folder):
        stem = PART.sub(r"\g<stem>", path.name)
        database, _, table = stem.partition(".") if by_mydumper else ("", "", "")
        if by_mydumper and not identify(table, None):
            advance(path.stat().st_size)
            continue
        try:
            if ".dat" in path.suffixes:
                raise BadInput("is not SQL. Dump it again without --load-data or --csv.")
            for _, stream in members(path, advance):
                yield from SqlDump(with_line_feeds(stream), database, declared[database])
        except BadInput as error:
            raise BadInput(f"holds {path.name}, which {error}") from None

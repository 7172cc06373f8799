"""The further bots that `--bots` names. A home remembers them for its later builds."""

import unicodedata
from pathlib import Path

import duckdb

from mwhistory.home.folder import Home
from mwhistory.mediawiki.namespaces import SPACES
from mwhistory.system.decoding.streams import members, naming
from mwhistory.system.durable import read_json, write_json
from mwhistory.system.errors import BadInput

MOST_BYTES = 1 << 20


def read_bots(file: Path) -> list[str]:
    """A name on each line, or a pattern between slashes. No name can begin with #, so that begins a comment."""
    with naming(file):
        data = b"".join(stream.read(MOST_BYTES + 1) for _, stream in members(file))
        try:
            lines = [each.strip() for each in unicodedata.normalize("NFC", data.decode()).splitlines()]
        except UnicodeDecodeError as error:
            raise BadInput(f"is not UTF-8 (byte {error.start:,}). Save it again as UTF-8.") from None
        if len(data) > MOST_BYTES:
            raise BadInput(f"is over {MOST_BYTES >> 20} MiB, too large for a list of bots. Check the file.")
        return [_checked(each, number) for number, each in enumerate(lines, 1) if each and not each.startswith("#")]


def remember_bots(home: Home, bots: list[str]) -> None:
    write_json(home.root / "bots.json", bots)


def remembered_bots(home: Home) -> list[str]:
    return read_json(file) if (file := home.root / "bots.json").exists() else []


def _checked(line: str, number: int) -> str:
    if any(each in line for each in ("{{", "{%", "{#", "\0")):
        raise BadInput(f"has something on line {number} that is neither a name nor a pattern. Check that line.")
    if len(line) > 2 and line[0] == line[-1] == "/":
        try:
            duckdb.connect().execute("select regexp_matches('', ?)", [line[1:-1]]).fetchall()
        except duckdb.Error as error:
            raise BadInput(f"has a pattern on line {number} that cannot be read ({error}). Check that line.") from None
        return line
    return SPACES.sub(" ", line)

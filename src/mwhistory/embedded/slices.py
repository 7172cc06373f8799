"""Runs a model on a few wikis at a time, where all together would spill."""

import re
from collections.abc import Iterable

from mwhistory.embedded.sql import literal

# The widest model takes this many bytes of memory for each byte of raw input.
MEMORY_PER_INPUT_BYTE = 40


def wiki_ranges(input_bytes: dict[str, int], memory: int) -> list[tuple[str, str]]:
    """The first and the last wiki of each slice. A wiki that is too large has one to itself."""
    ranges: list[tuple[str, str]] = []
    room = 0
    for wiki, size in sorted(input_bytes.items()):
        if ranges and size <= room:
            ranges[-1] = ranges[-1][0], wiki
        else:
            ranges.append((wiki, wiki))
            room = memory // MEMORY_PER_INPUT_BYTE
        room -= size
    return ranges


def sliced(sql: str, relations: Iterable[str], first: str, last: str) -> str:
    """The query with these relations cut down to a range of wikis."""
    named = re.compile(rf"\b(?:{'|'.join(map(re.escape, relations))})\b")
    return named.sub(lambda name: f"(from {name[0]} where wiki_db between {literal(first)} and {literal(last)})", sql)

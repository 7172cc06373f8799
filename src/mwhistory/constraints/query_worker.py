"""Answers one SPARQL query in a process of its own, which can be ended, and whose crash harms nothing.

It reads a job as JSON. It exits 0 with the media type and the answer, or 2 with the reason why there is none.
"""

import io
import json
import re
import signal
import sys
from itertools import islice
from typing import Any

import pyoxigraph as ox

REFUSED = 2
ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})|\\U0000([0-9a-fA-F]{4})")


class Refusal(Exception):
    pass


class CountedLines(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self.left = limit

    def write(self, data: Any) -> int:
        self.left -= bytes(data).count(b"\n")
        if self.left < 0:
            raise OSError("too many lines")
        return super().write(data)


def answer(job: dict[str, Any]) -> tuple[str, bytes | None]:
    _refuse_all_but_local_queries(job["sparql"], job["prefixes"])
    store = ox.Store.read_only(job["store"]) if job["store"] else ox.Store()
    results = store.query(job["sparql"], prefixes=job["prefixes"])
    too_long = Refusal(
        f"The answer has more than the limit of {job['rows']:,} rows. Add a LIMIT, or raise MWHISTORY_QUERY_ROWS."
    )
    if isinstance(results, ox.QueryTriples):
        if len(triples := list(islice(results, job["rows"] + 1))) > job["rows"]:
            raise too_long
        return ox.RdfFormat.TURTLE.media_type, ox.serialize(triples, format=ox.RdfFormat.TURTLE)
    wanted = ox.QueryResultsFormat.from_media_type(job["media_type"])
    assert wanted
    if isinstance(results, ox.QueryBoolean):
        return wanted.media_type, results.serialize(format=wanted)
    # Solutions can be read only once, and TSV has exactly one line for each.
    lines = CountedLines(job["rows"] + 1)
    try:
        results.serialize(lines, ox.QueryResultsFormat.TSV)
    except OSError:
        if lines.left >= 0:
            raise
    if lines.left < 0:
        raise too_long
    return wanted.media_type, ox.parse_query_results(lines.getvalue(), ox.QueryResultsFormat.TSV).serialize(
        format=wanted
    )


def _refuse_all_but_local_queries(sparql: str, prefixes: dict[str, str]) -> None:
    """SERVICE would fetch any address. With that word misspelt, a query still parses unless it was the keyword."""
    unescaped = ESCAPE.sub(
        lambda match: letter if (letter := chr(int(match[1] or match[2], 16))).isalpha() else match[0], sparql
    )
    misspelt, uses = re.subn(r"(?i)(servic)e", r"\1f", unescaped)
    try:
        ox.Store().query(misspelt, prefixes=prefixes)
    except (SyntaxError, ValueError) as error:
        limits = "Only SELECT, ASK, CONSTRUCT and DESCRIBE are answered" + (", and without SERVICE" if uses else "")
        raise Refusal(f"That is not a query that can be run: {str(error)[:200]}. {limits}.") from None


def main() -> int:
    job = json.load(sys.stdin.buffer)
    # In case that whoever watches the deadline is killed.
    signal.alarm(int(job["seconds"]) + 5)
    try:
        media_type, body = answer(job)
    except (Refusal, RuntimeError) as error:
        words = str(error) if isinstance(error, Refusal) else f"The query cannot be answered: {error}."
        sys.stdout.buffer.write(words.encode(errors="replace"))
        return REFUSED
    sys.stdout.buffer.write(f"{media_type}\n".encode() + (body or b""))
    return 0


if __name__ == "__main__":
    sys.exit(main())

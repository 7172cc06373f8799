"""The embedded query service: an Oxigraph store that the updater and its readers open in turn."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph as ox
from filelock import FileLock

from mwhistory.constraints.dumps import ENTITIES
from mwhistory.constraints.rdf import PREFIXES
from mwhistory.errors import BadInput, Failure
from mwhistory.home import Home

KNOWN_PREFIXES = PREFIXES | {"wd": ENTITIES}
ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})|\\U0000([0-9a-fA-F]{4})")


class Graph:
    def __init__(self, home: Home) -> None:
        # The ledger lies beside the triples, so that the two are kept or thrown away together.
        self.folder = home.root / "constraints" / "graph"
        self._triples = self.folder / "oxigraph"

    def update(self, request: str) -> None:
        with self._turn():
            store = ox.Store(self._triples)
            store.update(request)
            store.flush()
            del store

    def query(self, sparql: str, results_format: ox.QueryResultsFormat) -> tuple[bytes, str]:
        """The answer and its media type. A graph comes as Turtle."""
        _refuse_all_but_local_queries(sparql)
        with self._turn():
            store = ox.Store.read_only(str(self._triples)) if Path(self._triples, "CURRENT").exists() else ox.Store()
            try:
                results = store.query(sparql, prefixes=KNOWN_PREFIXES)
                if isinstance(results, ox.QueryTriples):
                    return results.serialize(format=ox.RdfFormat.TURTLE) or b"", ox.RdfFormat.TURTLE.media_type
                return results.serialize(format=results_format) or b"", results_format.media_type
            except RuntimeError as error:
                raise BadInput(f"The query cannot be answered: {error}.") from None

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Oxigraph allows no reader while another process writes."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / "turn.lock"):
            try:
                yield
            except OSError as error:
                raise Failure(
                    f"The graph in {self.folder} cannot be used: {error}. Delete that folder, and update again."
                ) from None


def _refuse_all_but_local_queries(sparql: str) -> None:
    """SERVICE would fetch any address. With that word misspelt, a query still parses unless it was the keyword."""
    unescaped = ESCAPE.sub(
        lambda match: letter if (letter := chr(int(match[1] or match[2], 16))).isalpha() else match[0], sparql
    )
    misspelt, uses = re.subn(r"(?i)(servic)e", r"\1f", unescaped)
    try:
        ox.Store().query(misspelt, prefixes=KNOWN_PREFIXES)
    except (SyntaxError, ValueError) as error:
        limits = "Only SELECT, ASK, CONSTRUCT and DESCRIBE are answered" + ", and without SERVICE" * bool(uses)
        raise BadInput(f"That is not a query that can be run: {str(error)[:200]}. {limits}.") from None
    except RuntimeError as error:
        raise BadInput(f"The query cannot be answered: {error}.") from None

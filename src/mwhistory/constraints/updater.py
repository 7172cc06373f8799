"""Keeps a query service equal to each entity's latest check."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from hashlib import sha256
from pathlib import Path

import httpx
from filelock import FileLock, Timeout

from mwhistory.constraints.dumps import read_dump
from mwhistory.constraints.feeds import Feed
from mwhistory.constraints.graph import Graph
from mwhistory.constraints.ledger import Ledger
from mwhistory.constraints.rdf import update_request
from mwhistory.home.folder import Home
from mwhistory.system.errors import Failure
from mwhistory.system.http import patient_request

TRIPLES_PER_REQUEST = 10_000


class Updater:
    def __init__(self, ledger: Ledger, send: Callable[[str], object]) -> None:
        self._ledger = ledger
        self._send = send

    def reload(self, dump: Path) -> None:
        self._ledger.reload(read_dump(dump))
        self._send_changes()

    def catch_up(self, feed: Feed, progress: Callable[[int], None] = lambda events: None) -> int:
        """Gives the number of events."""
        self._send_changes()
        events = 0
        for batch in feed.batches(self._ledger):
            self._ledger.take(batch.checks, batch.store_id, batch.position)
            self._send_changes()
            progress(events := events + batch.events)
        return events

    def _send_changes(self) -> None:
        for changes in self._ledger.unsent(TRIPLES_PER_REQUEST):
            self._send(update_request(*changes))


@contextmanager
def updater_of(home: Home, client: httpx.Client, endpoint: httpx.URL | None) -> Iterator[Updater]:
    """The only updater of a SPARQL Update endpoint, or else of the embedded graph."""
    home.create()
    graph = Graph(home)
    name = endpoint and sha256(str(endpoint.copy_with(userinfo=b"")).encode()).hexdigest()[:16]
    folder = graph.folder.with_name(f"endpoint-{name}") if name else graph.folder
    folder.mkdir(parents=True, exist_ok=True)

    def post(url: httpx.URL, request: str) -> None:
        # A redirect would turn the POST into a GET, which succeeds and changes nothing.
        headers = {"Content-Type": "application/sparql-update"}
        patient_request(client, "POST", url, content=request, headers=headers, follow_redirects=False)

    try:
        lock = FileLock(folder / "updater.lock").acquire(timeout=10)
    except Timeout:
        raise Failure("Another updater is at work on this target. Leave it to that one, or stop it first.") from None
    with lock, closing(Ledger(folder / "ledger.sqlite")) as ledger:
        yield Updater(ledger, partial(post, endpoint) if endpoint else graph.update)

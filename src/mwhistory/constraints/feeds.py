"""Where an updater gets its events and checks: the store itself, or a remote `serve`."""

import json
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import httpx
from httpx_sse import SSEError, connect_sse

from mwhistory.constraints import checks
from mwhistory.constraints.ledger import Ledger, NewCheck
from mwhistory.constraints.rdf import pairs_of, parse_pairs
from mwhistory.constraints.store import Store
from mwhistory.system.errors import BadInput
from mwhistory.system.http import Unreachable, reaching, shown

BATCH_EVENTS = 5_000
STORE_HEADER = "X-Store-Id"


class Batch(NamedTuple):
    events: int
    checks: list[NewCheck]
    store_id: str
    position: int


class Feed(Protocol):
    def batches(self, ledger: Ledger) -> Iterator[Batch]:
        """From the ledger's position to the present end. Each is taken into the ledger before the next is asked for."""


class LocalFeed:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._noted: int | None = None

    def batches(self, ledger: Ledger) -> Iterator[Batch]:
        store = self._store
        while True:
            if (position := ledger.position_in(store.id)) != self._noted:
                store.note_updater(ledger.name, position)
                self._noted = position
            if not (events := store.events(position, BATCH_EVENTS)):
                return
            found = [
                NewCheck(each.entity_id, each.timestamp, pairs_of(each.violations)) for each in store.checks_of(events)
            ]
            yield Batch(len(events), found, store.id, events[-1].position)


class RemoteFeed:
    def __init__(self, client: httpx.Client, url: httpx.URL) -> None:
        self._client = client
        self._root = url.copy_with(path=url.path.rstrip("/").removesuffix("/events") + "/", query=None)
        self._store_id = ""

    def batches(self, ledger: Ledger) -> Iterator[Batch]:
        try:
            with reaching(self._root):
                while True:
                    asked_of = self._store_id
                    events = self._events(ledger.position_in(asked_of))
                    if self._store_id != asked_of:
                        continue  # The position is only known once the server has said which store it has.
                    if not events:
                        return
                    latest = dict(sorted((entity, timestamp) for _, entity, timestamp in events))
                    found = [check for each in latest.items() if (check := self._check(*each))]
                    yield Batch(len(events), found, self._store_id, events[-1][0])
        except (SSEError, BadInput, SyntaxError, ValueError, LookupError, TypeError) as error:
            raise Unreachable(
                f"{shown(self._root)} does not answer as `mwhistory constraints serve` does ({error})."
            ) from None

    def _events(self, position: int) -> list[tuple[int, str, str]]:
        url, resume = self._root.join(f"events?limit={BATCH_EVENTS}"), {"Last-Event-ID": str(position)}
        with connect_sse(self._client, "GET", str(url), headers=resume) as source:
            self._store_id = source.response.raise_for_status().headers[STORE_HEADER]
            bodies = [(int(event.id), json.loads(event.data)) for event in source.iter_sse() if event.data]
        return [
            (number, checks.entity_id(body["entity_id"]), checks.timestamp(body["timestamp"]))
            for number, body in bodies
        ]

    def _check(self, entity: str, timestamp: str) -> NewCheck | None:
        """None if it has been purged, and so superseded by a later event's."""
        query = {"title": entity, "action": "constraintsrdf", "timestamp": timestamp}
        response = self._client.get(self._root.join("w/index.php"), params=query)
        return (
            None
            if response.status_code == 410
            else NewCheck(entity, timestamp, parse_pairs(response.raise_for_status().content))
        )

"""The HTTP routes: a check as Turtle, the events as Server-Sent Events, and read-only SPARQL."""

import json
import logging
import re
import threading
import time
import uuid
from collections.abc import Iterator

import pyoxigraph as ox
from flask import Flask, Response, request

from mwhistory.constraints import checks
from mwhistory.constraints.dumps import iso
from mwhistory.constraints.feeds import STORE_HEADER
from mwhistory.constraints.graph import Graph
from mwhistory.constraints.purge import DAY, purge
from mwhistory.constraints.rdf import pairs_of, prefix_lines, triple_lines
from mwhistory.constraints.store import Store
from mwhistory.system.errors import BadInput
from mwhistory.system.listening import MAX_REQUEST_BYTES

THREADS = 48
# Each open stream and each query holds a thread, so some are kept for the other routes.
MAX_STREAMS = 24
MAX_QUERIES = 16
POLL_SECONDS, HEARTBEAT_SECONDS = 0.25, 2
RESULT_FORMATS = [
    ox.QueryResultsFormat.JSON,
    ox.QueryResultsFormat.XML,
    ox.QueryResultsFormat.CSV,
    ox.QueryResultsFormat.TSV,
]
ROUTES = "/w/index.php?title=Q42&action=constraintsrdf[&timestamp=YYYYMMDDHHMMSS]\n/events\n/sparql?query=…"


def create_app(store: Store, graph: Graph) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    streams = threading.BoundedSemaphore(MAX_STREAMS)
    queries = threading.BoundedSemaphore(MAX_QUERIES)

    @app.errorhandler(BadInput)
    def bad_request(error: BadInput) -> Response:
        return _text(str(error), 400)

    @app.get("/")
    def index() -> Response:
        return _text(ROUTES, 200)

    @app.get("/w/index.php")
    def constraints_rdf() -> Response:
        if request.args.get("action") != "constraintsrdf":
            raise BadInput("The only action is constraintsrdf.")
        entity = checks.entity_id(re.sub(r"^(Item|Property|Lexeme):", "", request.args.get("title", "")))
        timestamp = checks.timestamp(request.args["timestamp"]) if "timestamp" in request.args else None
        if not (check := store.find(entity, timestamp)):
            if timestamp and store.may_be_purged(entity, timestamp):
                return _text(f"Checks of {entity} as old as {timestamp} are purged. Ask for its latest.", 410)
            return _text(f"{entity} has no check{f' at {timestamp}' if timestamp else ''}.", 404)
        turtle = prefix_lines() + triple_lines(pairs_of(check.violations)) if check.violations else ""
        headers = {
            "Cache-Control": "public, max-age=31536000, immutable" if timestamp else "no-cache",
            "X-Check-Timestamp": check.timestamp,
        }
        return Response(turtle, 200 if turtle else 204, headers, content_type="text/turtle; charset=UTF-8")

    @app.get("/events")
    def events() -> Response:
        after = _number(request.headers.get("Last-Event-ID") or "0", "Last-Event-ID")
        limit = _number(request.args["limit"], "limit") if "limit" in request.args else None
        if not streams.acquire(blocking=False):
            return _text("Too many event streams are open. Try later.", 503)
        response = Response(
            _stream(store, after, limit),
            headers={"Cache-Control": "no-store", STORE_HEADER: store.id},
            mimetype="text/event-stream",
        )
        response.call_on_close(streams.release)
        return response

    @app.route("/sparql", methods=["GET", "POST"])
    def sparql() -> Response:
        if "update" in request.values or request.mimetype == "application/sparql-update":
            return _text("This endpoint is read-only.", 403)
        query = (
            request.get_data(as_text=True)
            if request.mimetype == "application/sparql-query"
            else request.values.get("query")
        )
        if not query:
            raise BadInput("Give a SPARQL query as the parameter `query`.")
        offered = {each.media_type.partition(";")[0]: each for each in RESULT_FORMATS}
        wanted = offered.get(request.accept_mimetypes.best_match(offered) or "", RESULT_FORMATS[0])
        if not queries.acquire(blocking=False):
            return _text(f"The limit of {MAX_QUERIES} queries at a time is reached. Try later.", 503)
        try:
            body, media_type = graph.query(query, wanted, request.environ.get("waitress.client_disconnected", bool))
        finally:
            queries.release()
        return Response(body, content_type=media_type, headers={"Cache-Control": "no-cache"})

    return app


def purge_daily(store: Store, stopped: threading.Event, interval: float = DAY) -> None:
    """A failsafe for where nobody has scheduled `purge`."""
    while not stopped.wait(interval):
        try:
            purge(store)
        except Exception:
            logging.exception("The daily purge failed, and will be tried again.")


def _stream(store: Store, after: int, limit: int | None) -> Iterator[str]:
    """With a limit it ends there, or when it has caught up. Without one it stays open."""
    yield ": connected\n\n"
    last_write = time.monotonic()
    while limit != 0:
        if events := store.events(after, min(limit or 1_000, 1_000)):
            yield "".join(f"id: {event.position}\ndata: {json.dumps(_envelope(store, event))}\n\n" for event in events)
            after, limit = events[-1].position, limit and limit - len(events)
        elif limit:
            return
        else:
            time.sleep(POLL_SECONDS)
            # Only a write shows that the client has gone.
            if time.monotonic() - last_write > HEARTBEAT_SECONDS:
                last_write = time.monotonic()
                yield ":\n\n"


def _envelope(store: Store, event: checks.Event) -> dict[str, object]:
    identity = uuid.uuid5(uuid.UUID(store.id), str(event.position))
    return {
        "$schema": "/mwhistory/constraints/check/1.0.0",
        "dt": iso(event.timestamp),
        "meta": {"stream": "mwhistory.constraints-check", "id": str(identity), "dt": iso(event.timestamp)},
        "entity_id": event.entity_id,
        "timestamp": event.timestamp,
        "previous_timestamp": event.previous_timestamp,
    }


def _number(text: str, name: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise BadInput(f"{name} must be a whole number.")
    return int(text)


def _text(message: str, status: int) -> Response:
    headers = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
    return Response(f"{message}\n", status, headers, mimetype="text/plain")

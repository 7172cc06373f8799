"""The routes. Each answers HTML, or with `format` one of its tables as CSV or JSON."""

import ipaddress
import re
import socket
from base64 import b64encode
from collections.abc import Callable, Iterable
from functools import partial
from hashlib import sha256
from itertools import chain, islice
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, abort, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException
from werkzeug.routing import PathConverter

from mwhistory.mediawiki.times import parse_time
from mwhistory.queries.formats import as_csv, as_json
from mwhistory.queries.timelines import Miss
from mwhistory.system.errors import BadInput, Failure
from mwhistory.web.check import check
from mwhistory.web.edits import edits
from mwhistory.web.events import events
from mwhistory.web.front import front
from mwhistory.web.index import Index
from mwhistory.web.latest import Latest
from mwhistory.web.moment import moment
from mwhistory.web.overview import overview
from mwhistory.web.page import page
from mwhistory.web.people import people
from mwhistory.web.search import search
from mwhistory.web.text import text as coloured_text
from mwhistory.web.user import user
from mwhistory.web.views import Arguments, Links, View, choice, render

LOOPBACK_NAMES = {"localhost", "127.0.0.1", "::1"}


class AnyText(PathConverter):
    """A title may start with a slash."""

    regex = ".+"
    part_isolating = False


def create_app(latest: Latest, host: str, proxy_host: str | None = None) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.wsgi_app = _below(latest.base_path, app.wsgi_app)  # type: ignore[assignment, method-assign]
    app.url_map.merge_slashes = False
    app.url_map.converters["text"] = AnyText
    script = b64encode(sha256(render("slider", None).encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{script}'; img-src data:"

    def answer(
        make: Callable[[Index, Arguments], View], wiki: str | None = None, form: str = "", **more: str
    ) -> Response:
        index, arguments = latest.index(), request.args.to_dict()
        if wiki is not None and wiki not in index.publication.wikis:
            abort(404, f"Snapshot {index.publication.snapshot} has no wiki {wiki}.")
        kind = choice(arguments, "format", ["html", "csv", "json"], "html")
        try:
            view = make(index, arguments)
        except (BadInput, Miss) as mistake:
            if kind != "html" or not form:
                raise
            view = _mistaken(wiki, form, mistake)
        if kind != "html":
            return _data(view, arguments, kind)
        links = Links(index, view.wiki or "", arguments | more if view.template == "mistake" else arguments)
        return Response(render(view.template, index, view=view, links=links, **view.shown), view.status)

    def or_search(make: Callable[[Index, str, str, Arguments], View], wiki: str, text: str) -> Response:
        def found(index: Index, arguments: Arguments) -> View:
            try:
                return make(index, wiki, text, arguments)
            except Miss as miss:
                view = search(index, wiki, {"q": text.replace("_", " ")})
                view.title, view.status = str(miss), 404
                return view

        return answer(found, wiki)

    @app.get("/<wiki>/at")
    def chosen_moment(wiki: str) -> ResponseReturnValue:
        links = Links(latest.index(), wiki, request.args.to_dict())
        typed = request.args.get("date") or "now"
        try:
            time = parse_time(typed).isoformat().removesuffix("T00:00:00")
        except BadInput:
            return at(wiki, typed)
        return redirect(links.at(time) + links.changed(date=None).removesuffix("?"))

    def of_wiki(make: Callable[[Index, str, Arguments], View], wiki: str) -> Response:
        return answer(lambda index, given: make(index, wiki, given), wiki, make.__name__ * (make is not search))

    def at(wiki: str, time: str) -> Response:
        return answer(lambda index, given: moment(index, wiki, time, given), wiki, "moment", date=time)

    routes: dict[str, Callable[..., Response]] = {
        "/": lambda: answer(front),
        "/check": lambda: answer(check),
        "/search": lambda: answer(lambda index, given: search(index, None, given)),
        "/<wiki>": partial(of_wiki, overview),
        **{f"/<wiki>/{each.__name__}": partial(of_wiki, each) for each in (search, people, edits, events)},
        "/<wiki>/page/<text:text>": lambda wiki, text: or_search(page, wiki, text),
        "/<wiki>/user/<text:text>": lambda wiki, text: or_search(user, wiki, text),
        "/<wiki>/at/<time>": at,
        "/<wiki>/text/<text:text>": lambda wiki, text: or_search(coloured_text, wiki, text),
    }
    for rule, function in (routes | {"/<wiki>/": routes["/<wiki>"]}).items():
        app.add_url_rule(rule, rule, function)

    @app.before_request
    def refuse_other_hosts() -> None:
        """Any site could otherwise point a name of its own at this address, and read the answers."""
        if not _is_own(request.headers.get("Host", ""), host, proxy_host):
            abort(403, "This server does not answer to that Host. Use the address that it printed.")
        if "\0" in request.path + "".join(request.args.values()):
            abort(400, "The address holds a null character.")

    @app.after_request
    def add_policies(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = f"{policy}; form-action 'self'; frame-ancestors 'none'"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        response.headers["Cache-Control"] = "no-cache"
        return response

    @app.errorhandler(Failure)
    @app.errorhandler(HTTPException)
    def explain(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            status, words = error.code, error.description
        elif isinstance(error, BadInput | Miss):
            status, words = 404 if isinstance(error, Miss) else 400, str(error)
        else:
            status, words = 503, "No snapshot can be shown just now." if latest.is_public else str(error)
        return Response(render("error", None, words=words, base=latest.base_path), status)

    return app


def _mistaken(wiki: str | None, form: str, mistake: Exception) -> View:
    shown = {"form": form, "words": str(mistake)}
    return View("mistake", "That cannot be shown", wiki, {}, shown, 404 if isinstance(mistake, Miss) else 400)


def _data(view: View, arguments: Arguments, kind: str) -> Response:
    """Each row has the table's caveat, if there is one. Without rows, the answer is the caveat itself."""
    if (name := arguments.get("table") or next(iter(view.tables))) not in view.tables:
        abort(404, f"This view's tables are: {', '.join(view.tables)}.")
    table = view.tables[name]
    rest = (each | {"caveat": table.caveat} if table.caveat else each for each in table.rows())
    first = list(islice(rest, 1))
    if table.caveat and not first:
        return Response(table.caveat + "\n", 422, mimetype="text/plain")
    if kind == "json":
        return Response(as_json(chain(first, rest)), view.status, mimetype="application/json")
    text = as_csv(list(first[0] if first else table.header()), chain(first, rest))
    subject = view.title if view.template in ("page", "user", "text", "moment") else ""
    span = [f"{each}-{arguments[each]}" for each in ("from", "to") if arguments.get(each)]
    parts = dict.fromkeys([view.wiki, subject.removeprefix(f"{view.wiki} "), name, arguments.get("figure"), *span])
    file = re.sub(r"[^\w.-]+", "_", "-".join(filter(None, parts)), flags=re.ASCII)[:150]
    return Response(
        text, view.status, {"Content-Disposition": f'attachment; filename="{file}.csv"'}, mimetype="text/csv"
    )


def _below(base_path: str, application: WSGIApplication) -> WSGIApplication:
    """A proxy may pass the path on whole, or without its beginning."""

    def without_it(environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if f"{environment['PATH_INFO']}/".startswith(f"{base_path}/"):
            environment["PATH_INFO"] = environment["PATH_INFO"].removeprefix(base_path) or "/"
        return application(environment, start)

    return without_it


def _is_own(header: str, host: str, proxy_host: str | None) -> bool:
    try:
        name = urlsplit(f"//{header}").hostname or ""
        if name in LOOPBACK_NAMES or name in (host.lower(), proxy_host):
            return "@" not in header
        is_on_all_addresses = host in ("0.0.0.0", "::", "*")
        return is_on_all_addresses and (name == socket.gethostname().lower() or bool(ipaddress.ip_address(name)))
    except ValueError:
        return False

"""An HTTP server for a WSGI application."""

from typing import Any

from waitress.server import create_server

from mwhistory.system.errors import Failure

MAX_REQUEST_BYTES = 1 << 16


def listen(app: Any, host: str, port: int, threads: int) -> tuple[Any, str]:
    """Gives the server, which has yet to be run, and its URL. A body that is too large is refused by its header."""
    try:
        server: Any = create_server(
            app, host=host, port=port, threads=threads, ident="mwhistory", max_request_body_size=MAX_REQUEST_BYTES + 1,
            channel_request_lookahead=1,
        )  # fmt: skip
    except (OSError, ValueError) as error:
        raise Failure(f"Cannot listen on {host}:{port}: {error}. Choose another with --port or --host.") from None
    port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    return server, f"http://{f'[{host}]' if ':' in host else host}:{port}/"

"""HTTP as Wikimedia asks for it: one request at a time, a telling User-Agent, and patience."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from email.utils import parsedate_to_datetime
from time import sleep, time
from typing import Any

import httpx

from mwhistory import __version__
from mwhistory.errors import BadInput, Failure

CONTACT_VARIABLE = "MWHISTORY_CONTACT"
TRIES = 5
LONGEST_WAIT_SECONDS = 300


class Unreachable(Failure):
    """A server did not answer, or not with success. It may later."""


def checked_url(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text)
        if url.scheme in ("http", "https") and url.host:
            return url
    except httpx.InvalidURL:
        pass
    raise BadInput("A server's address must be an http:// or https:// URL.")


def shown(url: httpx.URL) -> str:
    return str(url.copy_with(userinfo=b"", query=None))


def new_client() -> httpx.Client:
    contact = " ".join(os.environ.get(CONTACT_VARIABLE, "").split()) or f"contact not given: see {CONTACT_VARIABLE}"
    agent = f"mwhistory/{__version__} ({contact}) httpx/{httpx.__version__}".encode()
    return httpx.Client(headers={b"User-Agent": agent}, timeout=httpx.Timeout(120, connect=10), follow_redirects=True)


@contextmanager
def reaching(url: httpx.URL) -> Iterator[None]:
    try:
        yield
    except httpx.HTTPStatusError as error:
        raise Unreachable(
            f"{shown(url)} answered HTTP {error.response.status_code}. Check the address, or try later."
        ) from None
    except httpx.HTTPError as error:
        raise Unreachable(
            f"{shown(url)} cannot be reached: {error or type(error).__name__}. Check the address, or try later."
        ) from None


def patient_request(client: httpx.Client, method: str, url: httpx.URL, **options: Any) -> httpx.Response:
    """Waits out a lagged or busy server, for a bounded number of tries."""
    with reaching(url):
        for attempt in range(1, TRIES + 1):
            response = client.request(method, url, **options)
            if response.status_code not in (429, 503) and not _is_lagged(response):
                return response.raise_for_status()
            if attempt == TRIES or (seconds := _seconds_to_wait(response, attempt)) > LONGEST_WAIT_SECONDS:
                break
            sleep(seconds)
    cause = "lagged (maxlag)" if response.status_code == 200 else f"busy (HTTP {response.status_code})"
    raise Unreachable(f"{shown(url)} is still {cause} after {attempt} tries. Try later.")


def _is_lagged(response: httpx.Response) -> bool:
    try:
        return b"maxlag" in response.content and response.json()["error"]["code"] == "maxlag"
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def _seconds_to_wait(response: httpx.Response, attempt: int) -> float:
    asked = response.headers.get("Retry-After", "").strip()
    try:
        return int(asked) if asked.isdecimal() else max(parsedate_to_datetime(asked).timestamp() - time(), 0)
    except ValueError:
        return 2 ** (attempt - 1)

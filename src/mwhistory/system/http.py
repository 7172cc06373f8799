"""HTTP as Wikimedia asks for it: one request at a time, a telling User-Agent, and patience."""

import ipaddress
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from email.utils import parsedate_to_datetime
from time import monotonic, sleep, time
from typing import Any

import httpx

from mwhistory import __version__
from mwhistory.system.errors import BadInput, Failure

CONTACT_VARIABLE = "MWHISTORY_CONTACT"
TRIES = 5
LONGEST_WAIT_SECONDS = 300
MAX_ANSWER_BYTES = 64 << 20
MAX_ANSWER_SECONDS = 300
PASSING_FAULTS = (500, 502, 504, 520, 521, 522, 523, 524)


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


def is_loopback(url: httpx.URL) -> bool:
    try:
        return url.host == "localhost" or ipaddress.ip_address(url.host).is_loopback
    except ValueError:
        return False


def new_client(may_use_proxy: bool = True) -> httpx.Client:
    contact = " ".join(os.environ.get(CONTACT_VARIABLE, "").split()) or f"contact not given: see {CONTACT_VARIABLE}"
    agent = f"mwhistory/{__version__} ({contact}) httpx/{httpx.__version__}".encode()
    return httpx.Client(
        headers={b"User-Agent": agent, b"Accept-Encoding": b"gzip"},
        timeout=httpx.Timeout(120, connect=10),
        follow_redirects=True,
        trust_env=may_use_proxy,
    )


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
    with reaching(url):
        return any_answer(client, method, url, **options).raise_for_status()


def any_answer(
    client: httpx.Client, method: str, url: httpx.URL, is_reading: bool = False, is_known: bool = False, **options: Any
) -> httpx.Response:
    """Waits out a lagged or busy server for a bounded number of tries.

    If it only `is_reading`, so it does a failing one, and one that `is_known` to be there and does not answer.
    """
    with reaching(url):
        for attempt in range(1, TRIES + 1):
            try:
                response = _bounded(client, method, url, **options)
            except (httpx.TransportError, httpx.DecodingError):
                if not is_known or attempt == TRIES:
                    raise
                sleep(2 ** (attempt - 1))
                continue
            if not (cause := _passing_cause(response, is_reading)):
                return response
            if attempt == TRIES or (seconds := _seconds_to_wait(response, attempt)) > LONGEST_WAIT_SECONDS:
                break
            sleep(seconds)
    raise Unreachable(f"{shown(url)} is still {cause} after {attempt} tries. Try later.")


def is_bot_check(response: httpx.Response) -> bool:
    signs = rb"(?i)just a moment|cf-chl|challenge-platform|captcha|anubis|not a (ro)?bot|are (a )?human|your browser"
    is_page = response.content.lstrip()[:1] == b"<" and b'name="generator" content="MediaWiki' not in response.content
    return "cf-mitigated" in response.headers or (is_page and bool(re.search(signs, response.content)))


def _bounded(client: httpx.Client, method: str, url: httpx.URL, **options: Any) -> httpx.Response:
    body, deadline = bytearray(), monotonic() + MAX_ANSWER_SECONDS
    with client.stream(method, url, **options) as response:
        # Each layer of compression would multiply the size of one chunk by a thousand.
        if "," in response.headers.get("Content-Encoding", ""):
            raise Failure(f"The answer of {shown(url)} is compressed several times over. Check the address.")
        for chunk in response.iter_bytes():
            body += chunk
            if len(body) > MAX_ANSWER_BYTES:
                raise Failure(
                    f"The answer of {shown(url)} is too large: over the limit of {MAX_ANSWER_BYTES >> 20} MiB, which "
                    "no wiki's is. Check the address."
                )
            if monotonic() > deadline:
                raise httpx.ReadTimeout(f"its answer took over {MAX_ANSWER_SECONDS} s")
    headers = [each for each in response.headers.raw if each[0].lower() != b"content-encoding"]
    return httpx.Response(response.status_code, headers=headers, content=bytes(body), request=response.request)


def _passing_cause(response: httpx.Response, is_reading: bool) -> str | None:
    status = response.status_code
    if status in (429, 503) and not is_bot_check(response):
        return f"busy (HTTP {status})"
    if is_reading and status in PASSING_FAULTS and b"$wgEnableAPI" not in response.content[:1_000]:
        return f"failing (HTTP {status})"
    try:
        code = response.json()["error"]["code"] if b'"error"' in response.content[:200] else ""
        if is_reading and code.startswith("internal_api_error_DB"):
            return f"failing ({code[:80]})"
        return {"maxlag": "lagged (maxlag)", "ratelimited": "busy (ratelimited)"}.get(code)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _seconds_to_wait(response: httpx.Response, attempt: int) -> float:
    asked = response.headers.get("Retry-After", "").strip()
    try:
        return int(asked) if asked.isdecimal() else max(parsedate_to_datetime(asked).timestamp() - time(), 0)
    except ValueError:
        return 2 ** (attempt - 1)

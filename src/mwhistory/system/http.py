"""HTTP as Wikimedia asks for it: one request at a time, a telling User-Agent, and patience."""

import ipaddress
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from time import monotonic, sleep, time
from typing import Any, NamedTuple

import httpx

from mwhistory import __version__
from mwhistory.system.errors import BadInput, Failure

CONTACT_VARIABLE = "MWHISTORY_CONTACT"
TRIES = 5
LONGEST_WAIT_SECONDS = 300
MAX_ANSWER_BYTES = 64 << 20
MAX_ANSWER_SECONDS = 300
PASSING_FAULTS = (500, 502, 504, 508, 520, 521, 522, 523, 524)
ANSWER_START = re.compile(rb'\{\s*"(batchcomplete|continue|curtimestamp|error|limits|login|query|warnings)"')


class Patience(NamedTuple):
    """Which failures are waited out, beside a server that says that it is busy."""

    # A request that changes nothing can be repeated after any failure of the server.
    is_reading: bool = False
    # Until a server has answered once, a failure is more likely a wrong address than a passing one.
    is_known: bool = False
    # An API that has answered with JSON before is only failing when it does not.
    wants_json: bool = False
    # A request that is made to find a fault is not repeated for that fault.
    is_probing: bool = False


class Unreachable(Failure):
    """A server did not answer, or not with success. It may later."""

    def __init__(self, message: str, response: httpx.Response | None = None) -> None:
        super().__init__(message)
        self.response = response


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
    client: httpx.Client, method: str, url: httpx.URL, patience: Patience | None = None, **options: Any
) -> httpx.Response:
    """Waits out a lagged or busy server for a bounded number of tries."""
    patience = patience or Patience()
    with reaching(url):
        for attempt in range(1, TRIES + 1):
            try:
                response = _bounded(client, method, url, **options)
            except (httpx.TransportError, httpx.DecodingError):
                if not patience.is_known or attempt == TRIES:
                    raise
                sleep(2 ** (attempt - 1))
                continue
            if not (cause := _passing_cause(response, patience)):
                return response
            seconds, is_foreseen = _seconds_to_wait(response, attempt), patience.is_probing and "failing" in cause
            if attempt == TRIES or is_foreseen or seconds > LONGEST_WAIT_SECONDS:
                break
            sleep(seconds)
    raise Unreachable(
        f"{shown(url)} is still {cause} after {attempt} tries. Its answer began {beginning(response)}. Try later.",
        response,
    )


def beginning(response: httpx.Response) -> str:
    return repr(" ".join(response.content[:400].decode(errors="replace").split())[:200])


def json_in(response: httpx.Response) -> dict[str, Any] | None:
    """A neglected wiki prints PHP's warnings or byte order marks around its answer."""
    with suppress(ValueError, RecursionError):
        return answer if isinstance(answer := response.json(), dict) else None
    if start := ANSWER_START.search(response.content):
        with suppress(ValueError, RecursionError):
            return json.JSONDecoder().raw_decode(response.content[start.start() :].decode(errors="replace"))[0]
    return None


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


def _passing_cause(response: httpx.Response, patience: Patience) -> str | None:
    status, answer = response.status_code, json_in(response)
    if status in (429, 503) and (patience.wants_json or not is_bot_check(response)):
        return f"busy (HTTP {status})"
    is_disabled = b"$wgEnableAPI" in response.content[:1_000]
    if patience.is_reading and status in PASSING_FAULTS and not is_disabled:
        return f"failing (HTTP {status})"
    if answer is None:
        return f"failing (HTTP {status}): it does not answer with JSON" if patience.wants_json else None
    error = answer.get("error")
    code = str(error.get("code")) if isinstance(error, dict) else ""
    if patience.is_reading and code.startswith("internal_api_error_DB"):
        return f"failing ({code[:80]})"
    return {"maxlag": "lagged (maxlag)", "ratelimited": "busy (ratelimited)"}.get(code)


def _seconds_to_wait(response: httpx.Response, attempt: int) -> float:
    asked = response.headers.get("Retry-After", "").strip()
    try:
        return int(asked) if asked.isdecimal() else max(parsedate_to_datetime(asked).timestamp() - time(), 0)
    except ValueError:
        return 2 ** (attempt - 1)

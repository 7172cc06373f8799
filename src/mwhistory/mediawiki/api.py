"""A wiki's api.php: finding it, logging in to it, and asking it."""

import os
import re
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import httpx
from lxml import etree, html

from mwhistory.system import http
from mwhistory.system.errors import BadInput

USER_VARIABLE, PASSWORD_VARIABLE = "MWHISTORY_API_USER", "MWHISTORY_API_PASSWORD"
LOG_IN = f"Make a bot password at Special:BotPasswords, and put it in {USER_VARIABLE} and {PASSWORD_VARIABLE}."
LONGEST_QUERY = 2_000
FORMAT = {"format": "json", "formatversion": "2"}

Answer = dict[str, Any]


class ApiError(BadInput):
    def __init__(self, url: httpx.URL, code: str, info: str) -> None:
        super().__init__(f"{http.shown(url)} refuses a request: {info[:300]} ({code[:80]}). Try later, or use a dump.")
        self.code = code


def user_in_environment() -> str | None:
    user, password = (os.environ.get(each) for each in (USER_VARIABLE, PASSWORD_VARIABLE))
    if bool(user) != bool(password):
        raise BadInput(f"Set both {USER_VARIABLE} and {PASSWORD_VARIABLE} to log in, or neither.")
    return user or None


class Api:
    """One request at a time. The login is made when the first is."""

    def __init__(self, url: httpx.URL, user: str | None, delay: float = 0) -> None:
        self.url = self._given = url
        self.user = user
        self.requests = 0
        self._delay = delay
        self._is_logged_in = self._has_given_json = False
        # While a fault is being narrowed down.
        self.is_probing = False
        self._client = http.new_client(may_use_proxy=not http.is_loopback(url))

    def close(self) -> None:
        self._client.close()

    def find(self) -> None:
        """Go from any page of the wiki to its API. Even a page that asks for a login links to it."""
        if self.url.path.endswith("/api.php"):
            self.url = self.url.copy_with(query=None, fragment=None)
            return
        response = self._send("GET", self.url)
        with suppress(etree.LxmlError, IndexError, ValueError, httpx.InvalidURL):
            links = html.fromstring(response.content).xpath(
                "//link[translate(@rel, 'EDITUR', 'editur')='edituri']/@href"
            )
            self.url = http.checked_url(str(response.url.join(links[0]).copy_with(query=None)))
            return
        self._explain(response)
        raise BadInput(
            f"{http.shown(self.url)} has no link to an API (EditURI), so it is no page of a MediaWiki, or its API is "
            "disabled. Give the address of api.php. If this is a dump, download it and give the file."
        )

    def get(self, parameters: dict[str, str]) -> httpx.Response:
        """The answer as it is, if it has HTTP's success."""
        self._log_in()
        with http.reaching(self.url):
            return self._send("GET", self.url.copy_with(params=parameters | {"maxlag": "5"})).raise_for_status()

    def query(self, parameters: dict[str, str]) -> Answer:
        """A session that has run out is opened again."""
        parameters = {"action": "query", "maxlag": "5", "continue": ""} | parameters
        if not self.user:
            return self._ask(parameters)
        try:
            self._log_in()
            return self._ask(parameters | {"assert": "user"})
        except ApiError as error:
            if error.code not in ("assertuserfailed", "readapidenied"):
                raise
        self._is_logged_in = False
        self._client.cookies.clear()
        self._log_in()
        return self._ask(parameters | {"assert": "user"})

    def _log_in(self) -> None:
        if not self.user or self._is_logged_in:
            return
        self._require_safe_for_password()
        tokens = self._ask({"action": "query", "meta": "tokens", "type": "login"}).get("query", {}).get("tokens", {})
        self._require_safe_for_password()
        password = os.environ.get(PASSWORD_VARIABLE, "")
        fields = {
            "action": "login",
            "lgname": self.user,
            "lgpassword": password,
            "lgtoken": tokens.get("logintoken", ""),
        }
        try:
            outcome = self._ask(fields, is_secret=True).get("login", {})
            cause = None if outcome.get("result") == "Success" else outcome.get("reason") or outcome.get("result", "")
        except ApiError as error:
            cause = error.code
        if cause is not None and (re.search("read.?only", str(cause), re.I) or self._is_read_only()):
            raise BadInput(
                f"{http.shown(self.url)} is read-only, so it refuses logins. Try later, or unset {USER_VARIABLE} and "
                f"{PASSWORD_VARIABLE} to read it as a visitor."
            )
        if cause is not None:
            words = str(cause).replace(password, "***")[:300].rstrip(".")
            raise BadInput(f"{http.shown(self.url)} refuses the login of {self.user}: {words}. {LOG_IN}")
        self._is_logged_in = True

    def _is_read_only(self) -> bool:
        with suppress(BadInput, LookupError):
            return bool(self._ask({"action": "query", "meta": "siteinfo"})["query"]["general"]["readonly"])
        return False

    def _require_safe_for_password(self) -> None:
        if (self.url.host, self.url.port) != (self._given.host, self._given.port):
            raise BadInput(
                f"{http.shown(self._given)} leads to {http.shown(self.url)}, and the password goes only to the "
                "host that you name. If that is the wiki, give its address."
            )
        if self.url.scheme != "https" and not http.is_loopback(self.url):
            raise BadInput(
                f"The password is not sent to {http.shown(self.url)} over plain HTTP. Use https://, or unset "
                f"{USER_VARIABLE} and {PASSWORD_VARIABLE}."
            )

    def _ask(self, parameters: dict[str, str], is_secret: bool = False) -> Answer:
        parameters = parameters | FORMAT
        try:
            if is_secret or len(urlencode(parameters)) > LONGEST_QUERY:
                response = self._send("POST", self.url, self._has_given_json, data=parameters, follow_redirects=False)
            else:
                response = self._send("GET", self.url.copy_with(params=parameters), self._has_given_json)
        except http.Unreachable as failure:
            if failure.response is not None:
                self._name_any_wall(failure.response)
            raise
        if (answer := http.json_in(response)) is None:
            self._explain(response)
            raise BadInput(
                f"{http.shown(self.url)} does not answer with JSON, so it is no MediaWiki API, or its API is disabled. "
                f"Its answer began {http.beginning(response)}. Check the address, or use a dump."
            )
        self._has_given_json, error = True, answer.get("error")
        code, info = (str(error.get(name, "")) for name in ("code", "info")) if isinstance(error, dict) else ("", "")
        if code == "readapidenied" and not self.user:
            raise BadInput(f"{http.shown(self.url)} is a private wiki, which needs a login. {LOG_IN}")
        if error:
            raise ApiError(self.url, code, info)
        self._explain(response)
        if response.url.path.endswith("/api.php"):
            self.url = response.url.copy_with(query=None)
        return answer

    def _send(self, method: str, url: httpx.URL, wants_json: bool = False, **options: Any) -> httpx.Response:
        if self.requests and self._delay:
            http.sleep(self._delay)
        # A redirect could carry the session's cookie to another port.
        options.setdefault("follow_redirects", not self._is_logged_in)
        patience = http.Patience(True, self.requests > 0, wants_json, self.is_probing)
        response = http.any_answer(self._client, method, url, patience, **options)
        self.requests += 1
        return response

    def _explain(self, response: httpx.Response) -> None:
        """Raises if this is a wall, or no success."""
        self._name_any_wall(response)
        with http.reaching(self.url):
            response.raise_for_status()

    def _name_any_wall(self, response: httpx.Response) -> None:
        url, body = http.shown(self.url), response.content
        if http.json_in(response) or "Retry-After" in response.headers:
            return
        if http.is_bot_check(response):
            raise BadInput(
                f"{url} answers with a check for bots, which only a browser passes. Ask the wiki's operator to let "
                f"api.php through, with a way to reach you in {http.CONTACT_VARIABLE}, or use a dump."
            )
        if b"$wgEnableAPI" in body[:1_000]:
            raise BadInput(f"{url} has its API disabled. Ask the wiki's operator to enable it, or for a dump.")
        if response.status_code == 401 or (body.lstrip()[:1] == b"<" and b"type=password" in body.replace(b'"', b"")):
            raise BadInput(
                f"{url} is behind a login that is not the wiki's own, so a bot password cannot pass it. Ask its "
                "operator to let api.php through, or for a dump."
            )
        if response.status_code in (403, 404, 410):
            raise BadInput(
                f"{url} answered HTTP {response.status_code}, so the address is wrong, or the API is disabled or "
                f"closed to scripts. Check the address, and put a way to reach you in {http.CONTACT_VARIABLE}."
            )

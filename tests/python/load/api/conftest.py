from contextlib import contextmanager

import httpx
import pytest
from fixtures import serving, unpacked
from servers import require
from werkzeug.wrappers import Response

from mwhistory.system import http
from simulator.mediawiki import BOT_NAME, BOT_PASSWORD, INSTALLATION, MediaWiki


@contextmanager
def real_wiki(mariadb, folder, name, language="en"):
    require("php" if INSTALLATION.is_dir() else "mediawiki")
    wiki = MediaWiki(folder, name, lambda arguments, given: mariadb.client("mariadb", *arguments, given=given))
    with wiki.serving(mariadb.port, language):
        if name in ("alphawiki", "betawiki"):
            wiki.restore(unpacked(f"{name}/modern.sql.gz"))
        yield wiki


@pytest.fixture(scope="session")
def alpha(mariadb, tmp_path_factory):
    with real_wiki(mariadb, tmp_path_factory.mktemp("alpha"), "alphawiki") as wiki:
        yield wiki


@pytest.fixture(scope="session")
def beta(mariadb, tmp_path_factory):
    with real_wiki(mariadb, tmp_path_factory.mktemp("beta"), "betawiki", "de") as wiki:
        yield wiki


@pytest.fixture(scope="session")
def server_of_new_wikis(mariadb, tmp_path_factory):
    with real_wiki(mariadb, tmp_path_factory.mktemp("new"), "newwiki") as wiki:
        yield wiki


@pytest.fixture
def new_wiki(server_of_new_wikis):
    server_of_new_wikis.configure("")
    server_of_new_wikis.install()
    return server_of_new_wikis


@pytest.fixture
def logged_in(monkeypatch):
    monkeypatch.setenv("MWHISTORY_API_USER", BOT_NAME)
    monkeypatch.setenv("MWHISTORY_API_PASSWORD", BOT_PASSWORD)


@pytest.fixture
def proxy(alpha, monkeypatch):
    """Stands before alphawiki. Its `fault` is given each request's number and parameters, and may answer instead."""

    def forward(request):
        body = request.get_data()
        forward.requests.append(asked := request.values.to_dict())
        forward.headers = request.headers
        if (answer := forward.fault(len(forward.requests), asked)) is not None:
            return answer
        headers = {
            name: request.headers[name] for name in ("Host", "Cookie", "Content-Type") if name in request.headers
        }
        found = httpx.request(request.method, alpha.url + request.full_path, content=body, headers=headers, timeout=60)
        kept = [each for each in found.headers.multi_items() if each[0] in ("content-type", "set-cookie", "location")]
        return Response(forward.alter(asked, found.content), found.status_code, kept)

    forward.requests, forward.waits = [], []
    forward.fault, forward.alter = (lambda number, asked: None), (lambda asked, body: body)
    monkeypatch.setattr(http, "sleep", forward.waits.append)
    with serving(forward) as url:
        forward.url, forward.api = url, f"{url}api.php"
        yield forward
    alpha.configure("")

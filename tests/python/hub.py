"""A dbt Hub on loopback, with a small package that stands in for dbt-expectations."""

import io
import json
import re
import tarfile
from contextlib import contextmanager

from fixtures import ROOT, serving
from werkzeug.wrappers import Response

NAME, VERSION = "metaplane/dbt_expectations", "0.10.4"
USED = {
    name for path in ROOT.glob("models/**/*.yml") for name in re.findall(r"dbt_expectations\.(\w+)", path.read_text())
}
TEST = "{%% test %s(model) %%}{%% do kwargs %%} select * from {{ model }} where false {%% endtest %%}\n"
FILES = {
    "dbt_project.yml": f"name: dbt_expectations\nversion: {VERSION}\n",
    "macros/tests.sql": "".join(TEST % name for name in USED),
}


def _tarball():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        for name, text in FILES.items():
            member = tarfile.TarInfo(f"package/{name}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return data.getvalue()


def _answer(request):
    if request.path.endswith(".tar.gz"):
        return Response(_tarball())
    version = {
        "name": "dbt_expectations",
        "version": VERSION,
        "packages": [],
        "require_dbt_version": [">=1.0.0"],
        "downloads": {"tarball": f"{request.host_url}package.tar.gz"},
    }
    package = {"name": "dbt_expectations", "namespace": "metaplane", "latest": VERSION, "versions": {VERSION: version}}
    return Response(json.dumps([NAME] if request.path.endswith("index.json") else package))


@contextmanager
def hub(monkeypatch):
    with serving(_answer) as url:
        monkeypatch.setenv("DBT_PACKAGE_HUB_URL", url)
        yield

"""All that the public gets from a home."""

import bz2
import html
import re

import pyarrow.parquet as pq

from mwhistory.system.reporting import Reporter
from mwhistory.web.app import create_app
from mwhistory.web.latest import Latest


def crawled(home, is_public, starts=(), only=""):
    """Every view that links lead to, as HTML, CSV and JSON. Of views that differ only in numbers, it takes one."""
    waiting, seen, kinds = ["/", *starts], {}, set()
    with Latest(home, is_public) as latest:
        latest.start(Reporter())
        client = create_app(latest, "127.0.0.1").test_client()
        while waiting:
            address = waiting.pop(0)
            if (kind := address if address in starts else re.sub(r"\d+", "", address)) not in kinds:
                kinds.add(kind)
                response = client.get(address)
                assert response.status_code in (200, 404, 422), address
                seen[address] = response.text
                path, _, arguments = address.partition("?")
                links = map(html.unescape, re.findall(r'href="([/?][^"#]*)', seen[address]))
                links = [
                    each
                    for each in links
                    if not re.search("from=|sort=|group=|editor=|title=|performer=|chart=|bots=", each)
                ]
                links = [each for each in links if not only or re.match(rf"\?|/({only}|check|search)\b", each)]
                is_followed = not arguments or address in starts
                waiting += [path * each.startswith("?") + each for each in links if is_followed]
    return seen


def written(mwhistory, folder, *options):
    """Each file of each kind of export, and the report, as text."""
    for kind in ("parquet", "csv", "tsv"):
        assert mwhistory("export", folder / kind, "--format", kind, *options).status == 0
    assert mwhistory("report", folder / "report.html", *options).status == 0
    for name in ("news.html", "news.md", "news.wiki"):
        assert mwhistory("report", folder / name, "--since", "2021", *options).status == 0
    readers = {
        ".parquet": lambda file: repr(pq.read_table(file).to_pylist()),
        ".bz2": lambda file: bz2.decompress(file.read_bytes()).decode(),
    }
    files = [each for each in folder.rglob("*") if each.is_file()]
    return {str(each.relative_to(folder)): readers.get(each.suffix, type(each).read_text)(each) for each in files}

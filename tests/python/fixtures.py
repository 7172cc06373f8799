"""Where the test wikis are, and what a load stored."""

import gzip
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pyarrow.parquet as pq
from werkzeug.serving import make_server
from werkzeug.wrappers import Request

from mwhistory.home.load_records import Load, commit, drafting, read_loads
from mwhistory.home.page_texts import write_page_texts
from mwhistory.load.checks.coverage import Coverage
from mwhistory.load.raw.site_tables import write_site_tables
from mwhistory.load.raw.writer import RawWriter
from mwhistory.mediawiki.siteinfo import Site

WIKIS = Path(__file__).parent / "wikis"
ROOT = Path(__file__).parents[2]
MWHISTORY = [sys.executable, "-m", "mwhistory"]


def unpacked(name):
    return gzip.decompress((WIKIS / name).read_bytes())


def stored(home, wiki="w", snapshot="2024-12"):
    """Each raw table that has rows, as a list of dicts."""
    folder = home.root / read_loads(home, snapshot)[wiki].folder
    return {path.stem: pq.ParquetFile(path).read().to_pylist() for path in folder.glob("*.parquet")}


def all_text_under(folder):
    """Every file's bytes, and every value in a Parquet file, which compression would hide."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    tables = [pq.ParquetFile(path).read() for path in files if path.suffix == ".parquet"]
    return b"".join(path.read_bytes() for path in files) + repr([table.to_pydict() for table in tables]).encode()


@contextmanager
def serving(handler):
    """Runs a function from request to response on loopback, and gives its URL."""
    server = make_server("127.0.0.1", 0, Request.application(handler))
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}/"
    finally:
        server.shutdown()
        server.server_close()


def load_tables(home, wikis, snapshot="2024-12"):
    """Loads all tables of some simulated wikis, as if from dumps."""
    with drafting(home) as drafts:
        for wiki, tables in wikis.items():
            writer = RawWriter(drafts / wiki)
            texts = [(each["page_id"], each["rev_id"], each["text"].encode()) for each in tables.get("page_texts", ())]
            write_page_texts(writer.path("page_texts"), texts)
            for table, rows in ((name, rows) for name, rows in tables.items() if name != "page_texts"):
                writer.write_rows(
                    table, list(rows[0]) if rows else [], [tuple(map(each.get, rows[0])) for each in rows]
                )
            coverage = Coverage(
                has_protections=True,
                has_protected_titles=True,
                has_texts=bool(tables["revision_targets"]),
                has_words=bool(texts),
            )
            write_site_tables(writer, Site(hostname=wiki), coverage)
            writer.close()
            commit(home, snapshot, {wiki: Load(str(writer.folder), dict(writer.rows))})
    return home

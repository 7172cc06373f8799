"""Loads the sample in seeds/ as if it had come from dumps."""

from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mwhistory.home.folder import Home
from mwhistory.home.load_records import Load, commit, drafting
from mwhistory.home.page_texts import write_page_texts
from mwhistory.load.raw.writer import RawWriter
from mwhistory.mediawiki.tables import TABLES, arrow_schema
from mwhistory.system.project import PROJECT_DIR

SEEDS = PROJECT_DIR / "seeds"
LIST_SEPARATOR = "|"


def read_seed(path: Path, as_text: Iterable[str] = (), delimiter: str = ",") -> pa.Table:
    """Only an unquoted empty field is null, so a page may be called NULL. A raw table's columns keep their types."""
    table = path.stem.removeprefix("sample_") if path.stem.startswith("sample_") else ""
    fields = arrow_schema(table) if table in TABLES else []
    types = {each.name: each.type if each.type in (pa.int64(), pa.bool_()) else pa.string() for each in fields}
    options = pa.csv.ConvertOptions(
        column_types=types | dict.fromkeys(["wbqcv_timestamp", *as_text], pa.string()),
        null_values=[""],
        strings_can_be_null=True,
        quoted_strings_can_be_null=False,
    )
    parsing = pa.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True)
    rows = pa.csv.read_csv(path, parse_options=parsing, convert_options=options)
    return rows.cast(pa.schema(each.with_type(pa.string()) if each.type == pa.null() else each for each in rows.schema))


@cache
def _digest(files: tuple[Path, ...]) -> str:
    return sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def load_sample(home: Home) -> None:
    """Does nothing if this very sample is loaded already."""
    files = {table: path for table in TABLES if (path := SEEDS / f"sample_{table}.csv").exists()}
    digest = _digest(tuple(files.values()))
    stamp = home.root / "seeds.sha256"
    if stamp.exists() and stamp.read_text() == digest:
        return
    tables = {table: read_seed(path) for table, path in files.items()}
    with drafting(home) as drafts:
        for key in tables["wiki"].select(["snapshot", "wiki_db"]).to_pylist():
            writer = RawWriter(drafts / key["wiki_db"])
            for table, rows in tables.items():
                own = rows.filter((pc.field("snapshot") == key["snapshot"]) & (pc.field("wiki_db") == key["wiki_db"]))
                columns = dict(zip(own.column_names, own.columns, strict=True))
                if "aliases" in columns:
                    columns["aliases"] = pc.split_pattern(columns["aliases"], LIST_SEPARATOR)
                if table == "page_texts":
                    texts = zip(*(columns[name].to_pylist() for name in ("page_id", "rev_id", "text")), strict=True)
                    encoded = ((page, revision, text.encode()) for page, revision, text in texts)
                    writer.rows[table] = write_page_texts(writer.path(table), encoded)
                else:
                    writer.write(table, columns)
            writer.close()
            commit(home, key["snapshot"], {key["wiki_db"]: Load(str(writer.folder), dict(writer.rows))})
        stamp.write_text(digest)

"""SQL of a person's own over a published snapshot."""

import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from jinja2 import TemplateError

from mwhistory.engines.embedded.sql import literal
from mwhistory.home.tables import stale_warning
from mwhistory.queries.built import add_built_tables
from mwhistory.queries.formats import as_csv
from mwhistory.queries.published import Published, records_of
from mwhistory.system.decoding.streams import decoded, members, naming
from mwhistory.system.durable import replacing, require_replaceable
from mwhistory.system.errors import BadInput
from mwhistory.system.scratch import Scratch

MAX_QUERY_BYTES = 16 << 20
ROW_GROUP_ROWS = 100_000


def with_all_views(published: Published) -> duckdb.DuckDBPyConnection:
    for name in published.listed:
        # A query of one's own may need dbt, or Spark. A snapshot of an earlier release lacks some datasets.
        with suppress(TemplateError, duckdb.ProgrammingError, BadInput), published.explaining():
            published.show_all_named(name)
    return published.db


def query_text(given: str) -> str:
    """The text itself, that of a file, or for - standard input."""
    path, is_file = Path(given), False
    with suppress(OSError, ValueError):
        is_file = path.is_file() or (given.endswith(".sql") and len(given.split()) == 1)
    if given != "-" and not is_file:
        return given
    with naming("Standard input" if given == "-" else given):
        streams = [decoded(iter([sys.stdin.buffer.read()]))] if given == "-" else (each for _, each in members(path))
        data = b"".join(each.read(MAX_QUERY_BYTES + 1) for each in streams)
        if len(data) > MAX_QUERY_BYTES:
            raise BadInput(f"is over {MAX_QUERY_BYTES >> 20} MiB, too large for a query. Check the file.")
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            raise BadInput(f"is not UTF-8 (byte {error.start:,}). Save it again as UTF-8.") from None


@contextmanager
def answering(
    published: Published, sql: str, warn: Callable[[str], None]
) -> Iterator[tuple[list[str], duckdb.DuckDBPyConnection]]:
    """The last statement's columns and rows. The data comes through Arrow, and DuckDB itself may open no file."""
    published.reads_through_arrow = True
    tables, db = add_built_tables(published), published.db
    try:
        with Scratch() as spill, published.explaining():
            if not (statements := db.extract_statements(sql)):
                raise BadInput("The query is empty. Give it as an argument, as a file, or on standard input.")
            db.execute(f"set temp_directory = {literal(str(spill))}")
            published.copies_sources = True
            published.show_all_named(sql)
            if stale := [each for each in tables.stale() if each in published.views.shown]:
                warn(stale_warning(stale))
            if any(word in sql.lower() for word in ("tables", "duckdb_", "information_schema")):
                published.copies_sources = False
                with_all_views(published)
            db.execute("set enable_external_access = false; set lock_configuration = true")
            for statement in statements:
                result = db.execute(statement)
            names = _distinct([column[0] for column in result.description or ()])
            yield names, result
    except duckdb.PermissionException:
        raise BadInput(
            "A query here can neither read nor write files. Send its output to one with --output, "
            "or use mwhistory.connect() in Python."
        ) from None
    except (duckdb.Error, TemplateError) as error:
        hint = "\n`show tables` lists what there is." if isinstance(error, duckdb.CatalogException) else ""
        raise BadInput(f"{error}{hint}") from None


def _distinct(names: list[str]) -> list[str]:
    return [f"{name}_{count}" if (count := names[:at].count(name)) else name for at, name in enumerate(names)]


def write_answer(names: list[str], result: duckdb.DuckDBPyConnection, file: Path, force: bool) -> None:
    """As Parquet or CSV, by the file's ending."""
    if file.suffix.lower() == ".csv":
        header = next(as_csv(names, []))
        require_replaceable(file, re.escape(header.encode()[:1_000]), force)
        with replacing(file) as draft, draft.open("w", encoding="utf-8", newline="") as text:
            text.writelines(as_csv(names, records_of(result, names)))
        return
    require_replaceable(file, b"PAR1", force)
    # DuckDB sums whole numbers in 128 bits, which other programs would read as decimals.
    are_sums = [str(column[1]) == "HUGEINT" for column in result.description]
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # It warns of one more copy of each batch.
        batches: pa.RecordBatchReader = result.to_arrow_reader(ROW_GROUP_ROWS)
    types = (pa.int64() if is_sum else kind for is_sum, kind in zip(are_sums, batches.schema.types, strict=True))
    schema = pa.schema(zip(names, types, strict=True))
    with replacing(file) as draft, pq.ParquetWriter(draft, schema, compression="zstd") as writer:
        for batch in batches:
            writer.write_batch(batch.rename_columns(names).cast(schema))

"""Reads a live MariaDB, MySQL, PostgreSQL or SQLite database in one consistent, read-only transaction."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from mwhistory.load.reconcile.texts import HEAD_BYTES
from mwhistory.mediawiki.tables import DISPENSABLE, READ_TABLES, Rows, identify
from mwhistory.system.database_url import explaining, parse_url
from mwhistory.system.errors import BadInput

BATCH_ROWS, TEXTS_AT_ONCE = 20_000, 200
BEGIN = {
    "mysql": [
        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ",
        "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY",
    ],
    "postgresql": [
        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
        "SET LOCAL TIME ZONE 'UTC'",
        "SET LOCAL DateStyle = ISO",
    ],
    "sqlite": ["BEGIN"],
}
SYSTEM_SCHEMAS = {"information_schema", "pg_catalog"}


def read_database(source: str | Path, keeps_texts: bool = False) -> Iterator[Rows]:
    url = sa.URL.create("sqlite", database=str(source)) if isinstance(source, Path) else parse_url(source)
    name = Path(url.database or "").stem if url.get_backend_name() == "sqlite" else url.database or ""
    with explaining(url), _snapshot(url) as connection:
        inspector = sa.inspect(connection)
        is_postgresql = url.get_backend_name() == "postgresql"
        schemas: list[Any] = sorted(set(inspector.get_schema_names()) - SYSTEM_SCHEMAS) if is_postgresql else [None]
        for schema in schemas:
            for table in inspector.get_table_names(schema) + inspector.get_view_names(schema):
                if not (named := identify(table, None)):
                    continue
                if is_postgresql and named[1] in DISPENSABLE and not _may_read(connection, schema, table):
                    continue
                columns = {column["name"]: column["type"] for column in inspector.get_columns(table, schema)}
                if found := identify(table, list(columns)):
                    # Two wikis in one PostgreSQL database differ by schema, as elsewhere by prefix.
                    rows = Rows(name, f"{schema}.{found[0]}" if schema else found[0], found[1], {})
                    of_characters = {name for name, kind in columns.items() if isinstance(kind, sa.String)}
                    charsets = {name: "" if name in of_characters else "binary" for name in columns}
                    yield rows
                    wanted = [column for column in columns if column in READ_TABLES[rows.table]]
                    for batch in _batches(connection, sa.table(table, schema=schema), wanted, rows.table, keeps_texts):
                        yield rows._replace(columns=batch, charsets=charsets)


def _may_read(connection: sa.Connection, schema: str, table: str) -> bool:
    """Only PostgreSQL lists tables that the account may not read."""
    name = connection.dialect.identifier_preparer.format_table(sa.table(table, schema=schema))
    return bool(connection.scalar(sa.select(sa.func.has_table_privilege(name, "select"))))


@contextmanager
def _snapshot(url: sa.URL) -> Iterator[sa.Connection]:
    backend = url.get_backend_name()
    if backend == "sqlite":
        engine = sa.create_engine("sqlite://", creator=lambda: _open_sqlite(Path(url.database or "")))
    else:
        engine = sa.create_engine(url)
    try:
        with engine.connect() as connection:
            for statement in BEGIN[backend]:
                connection.exec_driver_sql(statement)
            yield connection
    finally:
        engine.dispose()


def _open_sqlite(path: Path) -> sqlite3.Connection:
    if not path.is_file():
        raise BadInput("does not exist. Check the path.")
    connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, isolation_level=None)
    # Text that was cut inside a character must not stop the read.
    connection.text_factory = lambda data: data.decode(errors="surrogateescape")
    return connection


def _batches(
    connection: sa.Connection, source: sa.TableClause, names: list[str], table: str, keeps_texts: bool
) -> Iterator[dict[str, pa.Array]]:
    kinds = READ_TABLES[table]
    columns = [_as_stored(sa.column(name), kinds[name], connection.dialect.name) for name in names]
    if table == "text" and not keeps_texts and "old_text" in names:
        at = names.index("old_text")
        columns[at] = sa.func.substr(columns[at], 1, HEAD_BYTES)
    result = connection.execute(sa.select(*columns).select_from(source), execution_options={"stream_results": True})
    for rows in result.partitions(TEXTS_AT_ONCE if table == "text" and keeps_texts else BATCH_ROWS):
        yield {
            name: pa.array([_as_bytes(value, kinds[name]) for value in values], pa.binary())
            for name, values in zip(names, zip(*rows, strict=True), strict=True)
        }


def _as_stored(column: sa.ColumnClause[Any], kind: str, dialect: str) -> sa.ColumnElement[Any]:
    """MediaWiki has MySQL convert nothing, whatever a column's charset. PostgreSQL's 'infinity' is no datetime."""
    if dialect == "mysql" and (kind == "text" or column.name == "old_text"):
        return sa.cast(column, sa.LargeBinary)
    return sa.cast(column, sa.Text) if dialect == "postgresql" and kind == "time" else column


def _as_bytes(value: Any, kind: str) -> bytes | None:
    """A value as a mysqldump would hold it."""
    if value is None or isinstance(value, bytes | memoryview):
        return value and bytes(value)
    if kind == "time" and re.match(r"\d{4}-\d\d-", str(value)):
        time = datetime.fromisoformat(str(value))
        value = f"{time.astimezone(UTC) if time.tzinfo else time:%Y%m%d%H%M%S}"
    return str(int(value) if isinstance(value, bool) else value).encode(errors="surrogateescape")

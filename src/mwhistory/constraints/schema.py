"""The store's tables, and opening them on SQLite or MariaDB."""

import os
import uuid
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from filelock import FileLock
from sqlalchemy.dialects import mysql

from mwhistory.home.folder import Home
from mwhistory.system.database_url import parse_url
from mwhistory.system.errors import BadInput

FORMAT_VERSION = 1
URL_VARIABLE = "MWHISTORY_CONSTRAINTS_DB"
WAIT_SECONDS = 120

metadata = sa.MetaData()
violations = sa.Table(
    "wbqc_violations",
    metadata,
    sa.Column("wbqcv_entity_id", sa.VARBINARY(255), primary_key=True),
    sa.Column("wbqcv_timestamp", sa.BINARY(14), primary_key=True),
    sa.Column("wbqcv_statement_id", sa.VARBINARY(63), primary_key=True),
    sa.Column("wbqcv_constraint_statement_id", sa.VARBINARY(63), primary_key=True),
    sa.Index("wbqcv_timestamp", "wbqcv_timestamp"),
    sqlite_with_rowid=False,
)
outbox = sa.Table(
    "wbqc_outbox",
    metadata,
    sa.Column("position", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True, autoincrement=False),
    sa.Column("entity_id", sa.VARBINARY(255), nullable=False),
    sa.Column("timestamp", sa.BINARY(14), nullable=False),
    sa.Column("previous_timestamp", sa.BINARY(14)),
    sa.Index("wbqc_outbox_entity", "entity_id", "timestamp"),
)
# One row. Every writer locks it first, so that positions commit in order and a reader never skips one.
state = sa.Table(
    "wbqc_state",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("format_version", sa.Integer, nullable=False),
    sa.Column("store_id", sa.String(32), nullable=False),
    sa.Column("position", sa.BigInteger, nullable=False),
    sa.Column("purged_before", sa.String(14), nullable=False),
)
cache = sa.Table(
    "wbqc_cache",
    metadata,
    sa.Column("entity_id", sa.VARBINARY(255), primary_key=True),
    sa.Column("api", sa.String(64), nullable=False),
    sa.Column("expires", sa.BigInteger, nullable=False),
    sa.Column("answer", sa.LargeBinary().with_variant(mysql.LONGBLOB, "mysql"), nullable=False),
)
updaters = sa.Table(
    "wbqc_updaters",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("position", sa.BigInteger, nullable=False),
    sa.Column("seen", sa.BigInteger, nullable=False),
)


def default_file(home: Home) -> Path:
    return home.root / "constraints" / "violations.sqlite"


def store_url(home: Home, given: str | None = None) -> sa.URL:
    if not (text := given or os.environ.get(URL_VARIABLE)):
        home.create()
        return sa.URL.create("sqlite", database=str(default_file(home)))
    url = parse_url(text)
    if url.get_backend_name() == "postgresql" or not url.database:
        raise BadInput("The violations store runs on mariadb://user@host/database or sqlite:///file.")
    return url


def open_engine(url: sa.URL) -> sa.Engine:
    """Creates the tables if they are missing."""
    if url.drivername != "sqlite":
        engine = sa.create_engine(url, pool_pre_ping=True, isolation_level="REPEATABLE READ", max_overflow=-1)
        with engine.connect() as connection:
            connection.exec_driver_sql(f"select get_lock('wbqc_create', {WAIT_SECONDS})")
            _create(connection)
            connection.exec_driver_sql("select release_lock('wbqc_create')")
        return engine
    Path(url.database or "").parent.mkdir(parents=True, exist_ok=True)
    engine = sa.create_engine(url, connect_args={"timeout": WAIT_SECONDS, "isolation_level": None}, max_overflow=-1)
    sa.event.listen(engine, "connect", _write_ahead)
    # The driver would begin a transaction only at a write, and a dump needs one for its reads.
    sa.event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("begin"))
    with FileLock(f"{url.database}.lock"), engine.connect() as connection:
        _create(connection)
    return engine


def _write_ahead(connection: Any, record: Any) -> None:
    connection.execute("pragma journal_mode = wal")


def _create(connection: sa.Connection) -> None:
    version = (
        connection.scalar(sa.select(state.c.format_version)) if sa.inspect(connection).has_table(state.name) else None
    )
    if version is None:
        metadata.create_all(connection)
        first = {
            "id": 1,
            "format_version": FORMAT_VERSION,
            "store_id": uuid.uuid4().hex,
            "position": 0,
            "purged_before": "",
        }
        connection.execute(state.insert(), first)
        connection.commit()
    elif version > FORMAT_VERSION:
        raise BadInput(
            f"The violations store has format version {version}, and this mwhistory reads up to {FORMAT_VERSION}. "
            "Upgrade it."
        )

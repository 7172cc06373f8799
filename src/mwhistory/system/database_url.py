"""Database URLs as people write them. The password is never part of a message."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from mwhistory.system.errors import BadInput

DRIVERS = {
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
    "postgresql": "postgresql+psycopg",
    "postgres": "postgresql+psycopg",
    "sqlite": "sqlite",
}
PASSWORD_VARIABLE = "MWHISTORY_DB_PASSWORD"
FORM = "Write it as mariadb://user@host/database, postgresql://user@host/database or sqlite:///file"


def parse_url(text: str) -> sa.URL:
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        raise BadInput(f"The database URL is malformed. {FORM}.") from None
    if url.get_backend_name() not in DRIVERS:
        raise BadInput(f"{url.get_backend_name()}:// is not a kind of database that can be read. {FORM}.")
    url = url.set(drivername=DRIVERS[url.get_backend_name()])
    if url.drivername == "sqlite":
        return url
    # An unescaped @ or / in a password would move part of it into the host or the database, which messages show.
    if "@" in f"{url.host}{url.database}" or not url.database:
        raise BadInput(f"The database URL is malformed. {FORM}, with the password in {PASSWORD_VARIABLE}.")
    password = url.password or url.query.get("password") or os.environ.get(PASSWORD_VARIABLE)
    return url.difference_update_query(["password"]).set(password=str(password) if password else None)


def shown(url: sa.URL) -> str:
    return sa.URL.create(
        url.get_backend_name(), url.username, None, url.host, url.port, url.database
    ).render_as_string()


def remembered(url: sa.URL) -> str:
    """With its options, which it takes to connect again, but with no secret."""
    options = {name: value for name, value in url.query.items() if "pass" not in name.lower()}
    database = str(Path(url.database or "").resolve()) if url.drivername == "sqlite" else url.database
    return sa.URL.create(
        url.get_backend_name(), url.username, None, url.host, url.port, database, options
    ).render_as_string()


def cause_of(error: Exception, url: sa.URL) -> str:
    cause = " ".join(str(getattr(error, "orig", None) or error).split())
    return cause.replace(url.password, "***") if url.password else cause


@contextmanager
def explaining(url: sa.URL) -> Iterator[None]:
    try:
        yield
    except (sa.exc.SQLAlchemyError, TypeError) as error:  # Drivers raise TypeError for an unknown URL option.
        way_out = (
            "Check the file"
            if url.drivername == "sqlite"
            else f"Check the URL, and the password in {PASSWORD_VARIABLE}"
        )
        raise BadInput(f"cannot be read: {cause_of(error, url)}. {way_out}.") from None

"""The history of a MediaWiki wiki, rebuilt from its tables and its log."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__version__ = "0.1.0"
__all__ = ["connect"]


def connect(home: str | os.PathLike[str] | None = None, snapshot: str | None = None) -> "DuckDBPyConnection":
    """A DuckDB connection in memory, with a view for each dataset, model and analysis.

    By default it shows the latest published snapshot in $MWHISTORY_HOME, or else in ./warehouse.
    """
    from mwhistory.home.folder import Home
    from mwhistory.queries.built import add_built_tables
    from mwhistory.queries.published import Published
    from mwhistory.queries.sql import with_all_views

    add_built_tables(published := Published.open(snapshot, home=Home.from_environment(home)))
    published.listed += published.unlisted
    return with_all_views(published)

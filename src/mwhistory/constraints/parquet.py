"""Copies the store for dbt, which reads it as the source `constraints.wbqc_violations`."""

import os
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import sqlalchemy as sa

from mwhistory.constraints.schema import URL_VARIABLE, default_file, store_url, violations
from mwhistory.constraints.store import Store
from mwhistory.home.folder import Home
from mwhistory.load.sample import SEEDS, read_seed

SCHEMA = pa.schema(dict.fromkeys(violations.c.keys(), pa.string()))


def copy_violations(home: Home, file: Path) -> None:
    """Without a store, the sample has its seed and any other home has no rows."""
    owner = Home(home.root.parent) if home.is_sample else home
    with pq.ParquetWriter(file, SCHEMA) as writer:
        if os.environ.get(URL_VARIABLE) or default_file(owner).exists():
            with Store.open(store_url(owner)) as store, store.engine.connect() as connection:
                for rows in connection.execute(
                    sa.select(violations), execution_options={"yield_per": 100_000}
                ).partitions():
                    writer.write_table(pa.table([list(column) for column in zip(*rows, strict=True)], schema=SCHEMA))
        elif home.is_sample:
            writer.write_table(read_seed(SEEDS / "sample_wbqc_violations.csv"))

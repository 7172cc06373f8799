"""A wiki's times in the order of their ids, to its late revisions."""

from array import array
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.reconstruct.batches.arrow import schema_of, whole_components
from mwhistory.reconstruct.clock import arrivals

SCHEMA = schema_of("wiki_db string, revision_id bigint, arrived_at bigint")


def late_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Where most revisions are late, the wiki has moved house, and their past is its own."""
    for batch in whole_components(batches):
        for wiki in batch["wiki_db"].unique():
            rows = batch.filter(pc.equal(batch["wiki_db"], wiki))
            rows = rows.sort_by([("revision_id", "ascending"), ("saved_at", "ascending")])
            times = array("q", rows["saved_at"].to_numpy().tobytes())
            places, arrived_at = np.fromiter(arrivals(times), (np.int64, 2)).T
            # A revision that is there twice fails the check, and must not multiply rows before it.
            _, firsts = np.unique(rows["revision_id"].to_numpy()[places], return_index=True)
            late, arrived_at = rows.take(places[firsts]), arrived_at[firsts]
            if 0 < (pc.sum(late["revisions"]).as_py() or 0) * 2 <= pc.sum(rows["revisions"]).as_py():
                yield pa.record_batch([late["wiki_db"], late["revision_id"], arrived_at], schema=SCHEMA)

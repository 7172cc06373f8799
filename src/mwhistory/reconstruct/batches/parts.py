"""Cuts a large component into parts that can be walked apart.

A logged move leaves its old title vacant, so what comes to that title afterwards has nothing to do with what was there
before. A sandbox that many drafts passed through then no longer joins them. The later part gets a `vacate` event in the
move's place. No title is cut that has a restore, a merge or an import, since those reach back.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.reconstruct.linking import SAME_REQUEST_SECONDS

CHUNK_ROWS = 20_000
# Two numbers are ordered as one, with the second in these low bits.
LOW = 34


def cut(rows: pa.RecordBatch) -> Iterator[pa.RecordBatch]:
    """Gives whole parts in the order of the column `part`, a few at a time."""
    graph = _Graph(rows)
    labels = graph.labels()
    vacated = graph.cuts[labels[graph.nodes[graph.cuts]] != labels[graph.nodes[graph.cuts] + 1]]
    sources = np.concatenate([np.arange(len(rows)), vacated])
    parts = np.concatenate([labels[graph.nodes], labels[graph.nodes[vacated] + 1]])
    order = np.argsort(parts, kind="stable")
    starts = np.unique(np.searchsorted(parts[order], parts[order][::CHUNK_ROWS]))
    for start, end in pairwise([*starts, len(order)]):
        chunk, is_vacate = rows.take(sources[order[start:end]]), pa.array(order[start:end] >= len(rows))
        for name, value in {
            "kind": "vacate",
            "new_title": None,
            "page_key": None,
            "revision_id": None,
            "fingerprint": None,
        }.items():
            column = pc.if_else(is_vacate, pa.scalar(value, chunk[name].type), chunk[name])
            chunk = chunk.set_column(chunk.schema.get_field_index(name), name, column)
        yield chunk.append_column("part", pa.array(parts[order[start:end]]))


class _Graph:
    """Its nodes are pages, and titles between two cuts. Each row belongs to one node."""

    def __init__(self, rows: pa.RecordBatch) -> None:
        def numbers(name: str) -> np.ndarray:
            return rows[name].cast(pa.int64()).fill_null(0).to_numpy()

        def among(name: str, *values: str) -> np.ndarray:
            return pc.is_in(rows[name], pa.array(values)).to_numpy(zero_copy_only=False)

        is_event, is_revision, times = among("row_kind", "event"), among("row_kind", "revision"), numbers("happened_at")
        log_ids, (titles, targets) = numbers("log_id"), _numbered_titles(rows)
        # Events are in the order of time and entry. A deleted revision comes after the events of its second.
        order = np.empty(len(rows), np.int64)
        order[np.lexsort([np.where(is_event, log_ids, 2**62), np.where(is_event | is_revision, times, 2**62)])] = (
            np.arange(len(rows))
        )

        reaches_back, unlogged = among("kind", "restore", "merge", "import"), is_event & (log_ids == 0)
        is_cut = among("kind", "move") & (log_ids > 0) & ~np.isin(titles, [titles[reaches_back], targets[reaches_back]])
        # Beside an event that no entry tells of, the order within a request is in doubt.
        doubts = np.sort(np.concatenate([each[unlogged] << LOW | times[unlogged] for each in (titles, targets)]))
        near = [
            np.searchsorted(doubts, (titles << LOW | times) + each)
            for each in (-SAME_REQUEST_SECONDS, SAME_REQUEST_SECONDS + 1)
        ]
        self.cuts = np.flatnonzero(is_cut & (near[0] == near[1]))
        ends = np.sort(titles[self.cuts] << LOW | order[self.cuts])

        pages = np.unique(keys := numbers("page_key"), return_inverse=True)[1]
        first_title = pages.max() + 1

        def node_of(title: np.ndarray, place: np.ndarray) -> np.ndarray:
            return first_title + title + np.searchsorted(ends, title << LOW | place)

        self.nodes = np.where(is_event, node_of(titles, order), pages)
        ids, parents = numbers("revision_id"), numbers("parent_id")
        revisions = np.flatnonzero(is_revision)[np.argsort(ids[is_revision])]
        # A deleted page lay under its title when its last revision there was saved.
        archived, last_saved = np.flatnonzero(is_revision & (titles > 0)), np.zeros(len(rows), np.int64)
        of_page = np.unique(pages[archived] << LOW | titles[archived], return_inverse=True)[1]
        np.maximum.at(last_saved, of_page, order[archived])
        live, moved, named = ~is_event & ~is_revision, is_event & (targets > 0), is_event & (keys != 0)
        self._edges = [
            (pages[live], node_of(titles[live], order[live])),
            (pages[archived], node_of(titles[archived], last_saved[of_page])),
            (self.nodes[moved], node_of(targets[moved], order[moved])),
            (self.nodes[named], pages[named]),
        ]
        for wanted in (np.where(is_event, ids, 0), np.where(is_revision, parents, 0)) if len(revisions) else ():
            found = revisions[np.searchsorted(ids[revisions], wanted).clip(max=len(revisions) - 1)]
            self._edges.append((self.nodes[ids[found] == wanted], pages[found[ids[found] == wanted]]))
        is_suppression = (
            among("kind", "delete") & (log_ids == 0) & rows["inferred_from"].is_null().to_numpy(zero_copy_only=False)
        )
        self._suppressed = self.nodes[is_suppression | (numbers("is_suppressed") > 0)]
        self._size = first_title + max(titles.max(), targets.max()) + len(ends) + 2

    def labels(self) -> np.ndarray:
        """The redirect that a suppressed page left must hide its summary, so the two stay together."""
        labels, before = self._components(self._edges), self.nodes[self.cuts]
        kept = before[np.isin(labels[before], labels[self._suppressed])]
        return self._components([*self._edges, (kept, kept + 1)]) if len(kept) else labels

    def _components(self, edges: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        one, other = map(np.concatenate, zip(*edges, strict=True))
        matrix = coo_array((np.ones(len(one), bool), (one, other)), shape=(self._size, self._size))
        return connected_components(matrix, directed=False)[1].astype(np.int64)


def _numbered_titles(rows: pa.RecordBatch) -> list[np.ndarray]:
    """Each row's title and its target as numbers, with 0 for none."""
    texts = [
        pc.binary_join_element_wise(rows[f"{prefix}namespace"].cast(pa.string()), rows[f"{prefix}title"], ":")
        for prefix in ("", "new_")
    ]
    numbers = pa.concat_arrays(texts).dictionary_encode().indices.fill_null(-1).to_numpy().astype(np.int64) + 1
    return np.split(numbers, 2)

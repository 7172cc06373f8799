"""Page evidence to page states, the places and origins of revisions, and unlinked entries."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.mediawiki.namespaces import Title
from mwhistory.reconstruct.batches import parts
from mwhistory.reconstruct.batches.arrow import (
    ByKind,
    Input,
    Row,
    by_component,
    columns,
    schema_of,
    titles,
    tuples,
    values,
)
from mwhistory.reconstruct.linking import Performer
from mwhistory.reconstruct.pages.evidence import NOTHING_MERGED, LivePage, MergeRange, PageEvent, mark_null_edits
from mwhistory.reconstruct.pages.history import PageState, reconstruct_pages
from mwhistory.reconstruct.pages.lineage import Revision, shown
from mwhistory.reconstruct.pages.runs import Runs
from mwhistory.system.errors import Failure

OUTPUTS = {
    "state": (
        "page_key page_id artificial_id namespace_today title_today is_redirect is_deleted created_at first_edit_at "
        "is_suppressed event_type start_at end_at namespace title log_id user_id user_text inferred_from revision_id"
    ),
    "revision": "page_key first_position last_position start_at end_at namespace title deleted_at is_suppressed",
    "origin": "page_key first_position last_position saved_on start_at",
    "unlinked": "log_id reason",
}
SCHEMA = schema_of(
    "row_kind string, wiki_db string, component bigint, "
    "page_key bigint, page_id bigint, artificial_id string, namespace_today bigint, "
    "title_today string, is_redirect boolean, is_deleted boolean, created_at bigint, first_edit_at bigint, "
    "event_type string, start_at bigint, end_at bigint, namespace bigint, title string, log_id bigint, user_id bigint, "
    "user_text string, inferred_from string, deleted_at bigint, reason string, "
    "is_suppressed boolean, first_position bigint, last_position bigint, revision_id bigint, saved_on bigint"
)
BYTES_PER_ROW = 1_300


def walk_batches(
    batches: Iterable[pa.RecordBatch], memory: int, *, largest_whole: int = parts.CHUNK_ROWS
) -> Iterator[pa.RecordBatch]:
    """A component of more than `largest_whole` rows is cut into parts. One part may take `memory` bytes."""

    def in_parts(batch: pa.RecordBatch) -> Iterator[pa.RecordBatch]:
        _, starts, sizes = np.unique(batch["component"].to_numpy(), return_index=True, return_counts=True)
        is_small = np.ones(len(batch), bool)
        for start, size in zip(starts[sizes > largest_whole], sizes[sizes > largest_whole], strict=True):
            is_small[start : start + size] = False
            for chunk in parts.cut(batch[start : start + size]):
                if len(chunk) * BYTES_PER_ROW > memory:
                    raise Failure(_too_large(chunk, memory))
                yield chunk
        if is_small.any():
            yield batch if is_small.all() else batch.filter(is_small)

    inputs = {
        "page": Input("page_key", _pages),
        "revision": Input("revision_id", _revisions),
        "event": Input("happened_at log_id revision_id namespace title", _events),
    }
    return by_component(batches, inputs, OUTPUTS, SCHEMA, _reconstruct, in_parts)


def _reconstruct(evidence: ByKind) -> ByKind:
    pages, by_id = evidence["page"], {each.id: each for each in evidence["revision"]}
    revisions = list(by_id.values())
    mark_null_edits(by_id)
    history = reconstruct_pages(pages, revisions, evidence["event"])
    before_runs = {each.parent_id for each in revisions if each.skipped}
    return {
        "state": [_state(each, before_runs) for each in history.states],
        "origin": list(_origins(revisions)),
        "revision": _places(by_id, {page.page_id: page.title for page in pages}),
        "unlinked": history.unlinked,
    }


def _places(revisions: dict[int, Revision], today: dict[int, Title]) -> list[list]:
    """Only where today's title does not say it all. Neighbours with one place share a row."""
    runs, places = Runs(), list[list]()
    latest: dict[int, tuple[list, tuple]] = {}
    for each in revisions.values():
        if not (title := each.saved_as):
            continue
        plain = None if each.archived_as or each.hides_comment else today.get(each.page_key)
        if title != plain:
            place = title, each.deleted_at, each.hides_comment
            row, place_before = latest.get(each.page_key, ([], None))
            if place == place_before and row[2] == each.position - 1:
                row[2] = each.position
            else:
                places.append([each.page_key, each.position, each.position, None, None, *shown(title), *place[1:]])
                latest[each.page_key] = places[-1], place
        if each.skipped:
            run = each.page_key, each.position - each.skipped, each.position - 1
            for title, after, until in runs.between(revisions[each.parent_id or 0], each):
                if title != plain:
                    places.append([*run, after, until, *shown(title), each.deleted_at, each.hides_comment])
    return places


def _origins(revisions: list[Revision]) -> Iterator[Row]:
    """Only of revisions that were not saved on their page of today, or came by an import."""
    for each in revisions:
        saved_on = each.saved_on and each.saved_on.key
        if saved_on != each.page_key or each.backdated_to:
            yield each.page_key, each.position - each.skipped, each.position, saved_on, each.backdated_to and each.time


def _too_large(component: pa.RecordBatch, memory: int) -> str:
    kinds, keys, namespaces, texts = columns(component, "row_kind page_key namespace title")
    rows = list(zip(kinds, keys, zip(namespaces, texts, strict=True), strict=True))
    today = {key: title for kind, key, title in rows if kind == "page"}
    sizes = Counter(title if title[1] else today.get(key, (0, "?")) for kind, key, title in rows if kind != "page")
    largest = ", ".join(
        f"{title} in namespace {namespace} ({size:,})" for (namespace, title), size in sizes.most_common(5)
    )
    return (
        f"In {component['wiki_db'][0]}, titles that cannot be walked apart have more than {sizes.total():,} events and "
        f"revisions that are evidence, which do not fit in {memory >> 20:,} MiB. Raise MWHISTORY_MEMORY. "
        f"The largest: {largest}."
    )


def _pages(rows: pa.RecordBatch) -> Iterator[LivePage]:
    return map(LivePage, values(rows["page_key"]), tuples(Title, rows, "namespace title"), values(rows["is_redirect"]))


def _revisions(rows: pa.RecordBatch) -> Iterator[Revision]:
    return map(
        Revision,
        *columns(rows, "revision_id happened_at parent_id page_key"),
        repeat(False),
        tuples(Performer, rows, "user_id user_text"),
        titles(rows, "namespace", "title"),
        *(values(rows[name].fill_null(0)) for name in ("batch", "not_before")),
        *columns(rows, "is_orphan is_suppressed position skipped text_bytes text_hash arrived_at"),
    )


def _events(rows: pa.RecordBatch) -> Iterator[PageEvent]:
    merged = [NOTHING_MERGED] * len(rows)
    merges = pc.indices_nonzero(rows["until"])
    for at, each in zip(
        values(merges), tuples(MergeRange, rows.take(merges), "until last_id since first_id"), strict=True
    ):
        merged[at] = each
    return map(
        PageEvent,
        *columns(rows, "kind happened_at"),
        tuples(Title, rows, "namespace title"),
        titles(rows, "new_namespace", "new_title"),
        *columns(rows, "log_id page_key revision_id"),
        merged,
        *columns(rows, "total over_redirect"),
        tuples(Performer, rows, "user_id user_text"),
        values(rows["fingerprint"]),
        values(rows["inferred_from"]),
        values(rows["revision_id"].is_valid()),
    )


def _state(state: PageState, before_runs: set[int | None]) -> Row:
    """A restore in the midst of a run of plain edits names no revision: it brought back the one that was current."""
    (key, artificial_id, today, is_redirect, is_deleted, created_at, first_edit_at, is_suppressed), step, end = state
    (namespace_today, title_today), (namespace, title) = shown(today), shown(step.title)
    user_id, user_text = step.performer
    return (
        key, None if artificial_id else key, artificial_id, namespace_today, title_today, is_redirect, is_deleted,
        created_at, first_edit_at, is_suppressed, step.kind, step.time, end, namespace, title, step.log_id, user_id,
        user_text, step.inferred_from, None if step.revision_id in before_runs else step.revision_id,
    )  # fmt: skip

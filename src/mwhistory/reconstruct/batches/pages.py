"""Page evidence to page states, the places of revisions, and unlinked entries."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import itemgetter

import pyarrow as pa

from mwhistory.errors import Failure
from mwhistory.namespaces import Title
from mwhistory.reconstruct.batches.arrow import Row, RowsByKind, by_component, schema_of
from mwhistory.reconstruct.linking import Performer
from mwhistory.reconstruct.pages.evidence import NOTHING_MERGED, LivePage, MergeRange, PageEvent
from mwhistory.reconstruct.pages.history import PageState, reconstruct_pages
from mwhistory.reconstruct.pages.lineage import Revision, shown
from mwhistory.reconstruct.pages.moves import FROM_SUMMARY
from mwhistory.reconstruct.pages.runs import Runs

INPUTS = {
    "page": "page_key namespace title is_redirect",
    "revision": (
        "revision_id parent_id text_bytes text_hash happened_at page_key user_id user_text "
        "namespace title batch not_before is_orphan is_suppressed position skipped"
    ),
    "event": (
        "kind happened_at namespace title new_namespace new_title log_id page_key revision_id "
        "until last_id since first_id total over_redirect user_id user_text fingerprint is_summary"
    ),
}
OUTPUTS = {
    "state": (
        "page_key page_id artificial_id namespace_today title_today is_redirect is_deleted created_at first_edit_at "
        "is_suppressed event_type start_at end_at namespace title log_id user_id user_text inferred_from"
    ),
    "revision": (
        "page_key revision_id first_position last_position start_at end_at namespace title deleted_at is_suppressed"
    ),
    "unlinked": "log_id reason",
}
SCHEMA = schema_of(
    "row_kind string, wiki_db string, page_key bigint, page_id bigint, artificial_id string, namespace_today bigint, "
    "title_today string, is_redirect boolean, is_deleted boolean, created_at bigint, first_edit_at bigint, "
    "event_type string, start_at bigint, end_at bigint, namespace bigint, title string, log_id bigint, user_id bigint, "
    "user_text string, inferred_from string, revision_id bigint, deleted_at bigint, reason string, "
    "is_suppressed boolean, first_position bigint, last_position bigint"
)
FIRST = itemgetter(0)
BYTES_PER_ROW = 1_300
_performer = lru_cache(maxsize=10_000)(Performer)


def walk_batches(batches: Iterable[pa.RecordBatch], memory: int) -> Iterator[pa.RecordBatch]:
    """`memory` is the bytes that one component may take."""

    def require_room(wiki: str, rows: RowsByKind) -> None:
        if sum(map(len, rows.values())) * BYTES_PER_ROW > memory:
            raise Failure(_too_large(wiki, rows, memory))

    return by_component(batches, INPUTS, OUTPUTS, SCHEMA, reconstruct, require_room)


def reconstruct(rows: RowsByKind) -> RowsByKind:
    """The result does not depend on the order in which an engine brings the rows."""
    pages = [LivePage(key, Title(*title), is_redirect) for key, *title, is_redirect in sorted(rows["page"], key=FIRST)]
    revisions = _revisions(sorted(rows["revision"], key=FIRST))
    events = sorted(map(_event, rows["event"]), key=lambda each: (each.time, each.revision_id or 0, each.title))
    history = reconstruct_pages(pages, revisions, events)
    return {
        "state": [_state(state) for state in history.states],
        "revision": list(_places(revisions, {page.page_id: page.title for page in pages})),
        "unlinked": list(history.unlinked),
    }


def _places(revisions: list[Revision], today: dict[int, Title]) -> Iterator[Row]:
    """Only where today's title does not say it all."""
    runs, by_id = Runs(), dict[int, Revision]()
    for each in revisions:
        plain = None if each.archived_as or each.hides_comment else today.get(each.page_key)
        if each.saved_as != plain and each.saved_as:
            place = each.page_key, each.id, each.position, each.position, None, None
            yield *place, *shown(each.saved_as), each.deleted_at, each.hides_comment
        if each.skipped and each.saved_as:
            by_id = by_id or {revision.id: revision for revision in revisions}
            run = each.page_key, None, each.position - each.skipped, each.position - 1
            for title, after, until in runs.between(by_id[each.parent_id or 0], each):
                if title != plain:
                    yield *run, after, until, *shown(title), each.deleted_at, each.hides_comment


def _too_large(wiki: str, rows: RowsByKind, memory: int) -> str:
    titles = {key: (namespace, title) for key, namespace, title, _ in rows["page"]}
    sizes = Counter(each[2:4] for each in rows["event"])
    sizes.update(each[8:10] if each[9] else titles.get(each[5], (0, "?")) for each in rows["revision"])
    largest = ", ".join(
        f"{title} in namespace {namespace} ({size:,})" for (namespace, title), size in sizes.most_common(5)
    )
    return (
        f"In {wiki}, titles that moves connect have more than {sizes.total():,} events and revisions "
        f"that are evidence, which do not fit in {memory >> 20:,} MiB. Raise MWHISTORY_MEMORY. "
        f"The largest: {largest}."
    )


def _revisions(rows: list[Row]) -> list[Revision]:
    by_id = {row[0]: row for row in rows}
    revisions = []
    for row in by_id.values():
        (
            key, parent_id, size, text, time, page, user_id, user_text,
            namespace, title, batch, not_before, is_orphan, is_suppressed, position, skipped,
        ) = row  # fmt: skip
        # A hidden text has no hash, so its size must do.
        parent = None if skipped else by_id.get(parent_id)
        is_null = parent is not None and parent[2] == size and (parent[3] == text or None in (parent[3], text))
        revision = Revision(
            key, time, parent_id, page, is_null, _performer(user_id, user_text),
            None if title is None else Title(namespace, title), batch or 0, not_before or 0, is_orphan, is_suppressed,
            position or 0, skipped or 0,
        )  # fmt: skip
        revisions.append(revision)
    return revisions


def _event(row: Row) -> PageEvent:
    kind, time, namespace, title, new_namespace, new_title, log_id, page_id, revision_id, *rest = row
    until, last_id, since, first_id, total, over_redirect, user_id, user_text, fingerprint, is_summary = rest
    return PageEvent(
        kind, time, Title(namespace, title), Title(new_namespace, new_title) if new_title else None, log_id, page_id,
        revision_id, MergeRange(until, last_id, since, first_id) if until else NOTHING_MERGED, total, over_redirect,
        _performer(user_id, user_text), fingerprint, FROM_SUMMARY if is_summary else None, revision_id is not None,
    )  # fmt: skip


def _state(state: PageState) -> Row:
    page, step, end = state
    return (
        page.key, page.page_id, page.artificial_id, *shown(page.title), page.is_redirect, page.is_deleted,
        page.created_at, page.first_edit_at, page.is_suppressed, step.kind, step.time, end, *shown(step.title),
        step.log_id, *step.performer, step.inferred_from,
    )  # fmt: skip

"""Evidence to spans of redirects and of protections."""

from collections.abc import Iterable, Iterator
from functools import partial

import pyarrow as pa

from mwhistory.mediawiki.logs.events import Restriction
from mwhistory.mediawiki.namespaces import Title
from mwhistory.mediawiki.titles import Target
from mwhistory.reconstruct import protections, redirects
from mwhistory.reconstruct.batches.arrow import ByKind, Input, by_component, columns, schema_of, titles, tuples
from mwhistory.reconstruct.linking import NOBODY, Performer

REDIRECTS = (
    "page_id bigint, artificial_id string, namespace bigint, title string, fragment string, interwiki string, "
    "start_at bigint, end_at bigint, revision_id bigint, is_archived boolean, ended_by string, inferred_from string"
)
PROTECTIONS = (
    "page_key bigint, namespace bigint, title string, action string, level string, is_cascading boolean, until bigint, "
    "is_expiry_unknown boolean, start_at bigint, end_at bigint, ended_by string, ended_by_log_id bigint, "
    "inferred_from string, log_id bigint, comment string, user_id bigint, user_text string"
)
COMMON = "row_kind string, wiki_db string, component bigint"
REDIRECT_SCHEMA = schema_of(f"{COMMON}, {REDIRECTS}")
PROTECTION_SCHEMA = schema_of(f"{COMMON}, {PROTECTIONS}, reason string")
NO_TARGET = (None,) * len(Target._fields)


def redirect_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Each page is a component of its own."""
    inputs = {"state": Input("start_at", _redirect_states), "revision": Input("revision_id", _revisions)}
    return by_component(batches, inputs, {"span": " ".join(schema_of(REDIRECTS).names)}, REDIRECT_SCHEMA, _redirects)


def protection_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    inputs = {
        "state": Input("page_key start_at end_at log_id", _protected_states),
        "entry": Input("logged_at log_id fingerprint", _entries),
        "stored": Input("page_key action level", _stored),
    }
    outputs = {"span": " ".join(schema_of(PROTECTIONS).names), "unlinked": "log_id reason"}
    return by_component(batches, inputs, outputs, PROTECTION_SCHEMA, _protections)


def _redirect_states(rows: pa.RecordBatch) -> Iterator[tuple]:
    states = tuples(redirects.State, rows, "start_at end_at is_live")
    return zip(states, *columns(rows, "page_id artificial_id is_redirect is_deleted"), strict=True)


def _revisions(rows: pa.RecordBatch) -> Iterator[redirects.Revision]:
    def evidence(rank: int | None, source: str, is_redirect: bool, *target: str) -> redirects.Evidence | None:
        if rank is None:
            return None
        namespace, title, fragment, interwiki = target
        named = Target(int(namespace), title, fragment or None, interwiki or None) if title or interwiki else None
        return redirects.Evidence(rank, source, is_redirect, named)

    return map(
        redirects.Revision,
        *columns(rows, "revision_id moment"),
        map(evidence, *columns(rows, "rank source is_redirect namespace title fragment interwiki")),
        *columns(rows, "cause saved_at parent_id text_key text_bytes is_hidden is_tagged is_archived is_past_known"),
    )


def _redirects(evidence: ByKind) -> ByKind:
    if not evidence["state"]:
        return {}
    _, page_id, artificial_id, is_redirect, is_deleted = evidence["state"][0]
    latest = next((each for each in evidence["revision"] if each.cause == "latest"), None)
    spans = redirects.redirect_spans(
        [each[0] for each in evidence["state"]],
        [each for each in evidence["revision"] if each.cause != "latest"],
        redirects.Today(None if is_deleted else is_redirect, latest),
    )
    rows = [
        (
            page_id, artificial_id, *(target or NO_TARGET), start, end, revision and revision.id,
            bool(revision and revision.is_archived), ended_by or ("unknown" if is_deleted else None), inferred_from,
        )
        for start, end, target, revision, ended_by, inferred_from in spans
    ]  # fmt: skip
    return {"span": rows}


def _protected_states(rows: pa.RecordBatch) -> Iterator[protections.State]:
    return map(
        protections.State,
        *columns(rows, "page_key event_type start_at end_at"),
        titles(rows, "namespace", "title"),
        *columns(rows, "log_id inferred_from is_deleted"),
    )


def _entries(rows: pa.RecordBatch) -> Iterator[tuple[protections.Entry, protections.Source]]:
    entries = map(
        protections.Entry,
        *columns(rows, "kind logged_at"),
        tuples(Title, rows, "namespace title"),
        ([Restriction(**one) for one in each or ()] for each in rows["restrictions"].to_pylist()),
        *columns(rows, "log_id entity_id"),
        titles(rows, "new_namespace", "new_title"),
        tuples(Performer, rows, "user_id user_text"),
        *columns(rows, "comment"),
    )
    return zip(entries, _sources(rows), strict=True)


def _stored(rows: pa.RecordBatch) -> Iterator[tuple[protections.Stored, protections.Source]]:
    (keys,), named = columns(rows, "page_key"), titles(rows, "namespace", "title")
    restrictions = map(Restriction, *columns(rows, "action level is_cascading until"))
    subjects = (title or key for key, title in zip(keys, named, strict=True))
    return zip(map(protections.Stored, subjects, restrictions, *columns(rows, "since")), _sources(rows), strict=True)


_sources = partial(tuples, protections.Source, names="snapshot_end has_protections has_protected_titles")


def _protections(evidence: ByKind) -> ByKind:
    if not (found := evidence["entry"] + evidence["stored"]):
        return {}
    entries, stored = ([each for each, _ in evidence[kind]] for kind in ("entry", "stored"))
    spans, unlinked = protections.protection_spans(evidence["state"], entries, stored, found[0][1])
    rows = [
        (
            each.page_key, *(each.title or (None, None)), *each.restriction, each.start, each.end, each.ended_by,
            each.ended_by_log_id, each.inferred_from,
            *((each.entry.log_id, each.entry.comment, *each.entry.performer) if each.entry else (None, None, *NOBODY)),
        )
        for each in spans
    ]  # fmt: skip
    return {"span": rows, "unlinked": unlinked}

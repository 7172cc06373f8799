"""Log entries to events."""

from collections.abc import Iterable, Iterator
from hashlib import md5
from operator import attrgetter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mwhistory.mediawiki.logs.events import Entry
from mwhistory.mediawiki.logs.parse import parse_entry
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.reconstruct.batches.arrow import collect_garbage_rarely, schema_of, tuples, values
from mwhistory.reconstruct.batches.plain_entries import Columns, read_plain_entries

ENTRY = "log_type log_action logged_at log_namespace log_title log_page log_params comment is_target_hidden"
KEPT = (
    "wiki_db string, log_id bigint, log_type string, log_action string, logged_at bigint, user_id bigint, "
    "user_text string, comment string, are_params_hidden boolean, fingerprint bigint, summary_revision_id bigint"
)
PARSED = (
    "entity string, kind string, namespace bigint, title string, new_namespace bigint, new_title string, "
    "entity_id bigint, revision_id bigint, since bigint, until bigint, first_id bigint, last_id bigint, "
    "is_end_unknown boolean, total bigint, old_groups array<string>, new_groups array<string>, "
    "group_expiries array<bigint>, block_flags array<string>, block_id bigint, restrictions array<restriction>, "
    "reason string, detail string, params map<string,string>"
)
SCHEMA = schema_of(f"{KEPT}, {PARSED}, vertex bigint, new_vertex bigint")
KEPT_NAMES, PARSED_NAMES = schema_of(KEPT).names, schema_of(PARSED).names
_fields_of = attrgetter(*PARSED_NAMES)


def parse_batches(batches: Iterable[pa.RecordBatch], prefixes: dict[str, Prefixes]) -> Iterator[pa.RecordBatch]:
    collect_garbage_rarely()
    for batch in batches:
        is_left = np.ones(len(batch), bool)
        for numbers, entries, columns in read_plain_entries(batch, prefixes):
            is_left[numbers] = False
            yield _with_events(entries, columns)
        if is_left.any():
            yield parse_one_by_one(batch.filter(is_left), prefixes)


def parse_one_by_one(batch: pa.RecordBatch, prefixes: dict[str, Prefixes]) -> pa.RecordBatch:
    entries = zip(values(batch["wiki_db"]), tuples(Entry, batch, ENTRY), strict=True)
    events = [_fields_of(parse_entry(entry, prefixes[wiki])) for wiki, entry in entries]
    columns = zip(PARSED_NAMES, zip(*events, strict=True), strict=True)
    return _with_events(batch, {name: pa.array(column, SCHEMA.field(name).type) for name, column in columns})


def _with_events(entries: pa.RecordBatch, columns: Columns) -> pa.RecordBatch:
    """What `columns` lacks is null, or false."""
    found = {"is_end_unknown": pa.repeat(False, len(entries))} | columns | {name: entries[name] for name in KEPT_NAMES}
    found = {each.name: found.get(each.name, pa.nulls(len(entries))).cast(each.type) for each in SCHEMA}
    for prefix in ("", "new_"):
        parts = [found[name] for name in ("wiki_db", "entity", f"{prefix}namespace", f"{prefix}title")]
        found[f"{prefix}vertex"] = vertices(*parts)
    return pa.record_batch(list(found.values()), schema=SCHEMA)


def vertices(wikis: pa.Array, entities: pa.Array, namespaces: pa.Array, titles: pa.Array) -> pa.Array:
    """The same numbers as the `vertex` macro gives. Null without a title."""
    has_title = pc.is_valid(titles)
    texts = pc.binary_join_element_wise(
        wikis, entities, namespaces.cast(pa.string()), titles, "|", null_handling="skip"
    )
    keys = values(texts.filter(has_title).cast(pa.binary()))
    digests = b"".join([md5(key, usedforsecurity=False).digest() for key in keys])
    numbers = (np.frombuffer(digests, ">u8")[::2] >> 4).astype(np.int64)
    return pc.replace_with_mask(pa.nulls(len(titles), pa.int64()), has_title, numbers)

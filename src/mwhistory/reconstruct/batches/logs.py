"""Log entries to events."""

from collections.abc import Iterable, Iterator
from hashlib import md5
from operator import attrgetter

import pyarrow as pa

from mwhistory.namespaces import Prefixes
from mwhistory.reconstruct.batches.arrow import collect_garbage_rarely, rows, schema_of, values
from mwhistory.reconstruct.logs.events import Entry
from mwhistory.reconstruct.logs.parse import parse_entry

ENTRY = "log_type log_action logged_at log_namespace log_title log_page log_params comment is_target_hidden"
KEPT = (
    "wiki_db string, log_id bigint, log_type string, log_action string, logged_at bigint, user_id bigint, "
    "user_text string, comment string, are_params_hidden boolean, fingerprint bigint, summary_revision_id bigint"
)
PARSED = (
    "entity string, kind string, namespace bigint, title string, new_namespace bigint, new_title string, "
    "entity_id bigint, revision_id bigint, since bigint, until bigint, first_id bigint, last_id bigint, "
    "is_end_unknown boolean, total bigint, old_groups array<string>, new_groups array<string>, "
    "group_expiries array<bigint>, block_flags array<string>, block_id bigint, reason string, detail string, "
    "params map<string,string>"
)
SCHEMA = schema_of(f"{KEPT}, {PARSED}, vertex bigint, new_vertex bigint")


def parse_batches(batches: Iterable[pa.RecordBatch], prefixes: dict[str, Prefixes]) -> Iterator[pa.RecordBatch]:
    collect_garbage_rarely()
    kept, parsed = schema_of(KEPT), schema_of(PARSED)
    for batch in batches:
        wikis, entries = values(batch["wiki_db"]), map(Entry._make, rows(batch, ENTRY.split()))
        events = [parse_entry(entry, prefixes[wiki]) for wiki, entry in zip(wikis, entries, strict=True)]
        arrays = [pa.array(list(map(attrgetter(each.name), events)), each.type) for each in parsed]
        placed = list(zip(wikis, events, strict=True))
        vertices = [vertex(wiki, each.entity, each.namespace, each.title) for wiki, each in placed]
        new_vertices = [vertex(wiki, each.entity, each.new_namespace, each.new_title) for wiki, each in placed]
        arrays += [pa.array(vertices, pa.int64()), pa.array(new_vertices, pa.int64())]
        yield pa.record_batch([*batch.select(kept.names).columns, *arrays], schema=SCHEMA)


def vertex(wiki: str, entity: str | None, namespace: int | None, title: str | None) -> int | None:
    """The same number as the `vertex` macro gives."""
    if title is None:
        return None
    return int.from_bytes(md5(f"{wiki}|{entity}|{namespace}|{title}".encode(), usedforsecurity=False).digest()[:8]) >> 4

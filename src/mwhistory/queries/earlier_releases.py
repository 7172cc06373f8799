"""What a snapshot of an earlier release lacks, made from what it has."""

from collections.abc import Container

# Each column of mediawiki_history_coverage that a query may name, and its value where it was not recorded.
COVERAGE = {
    "has_old_revisions": "true",
    "has_deleted_revisions": "true",
    "has_words": "false",
    "has_revisions": "revisions > 0",
    "has_hashes": "hashes * 2 > revisions",
    "has_sizes": "sizes * 2 > revisions",
    "data_end_timestamp": "last_event",
}
TOTALS = """
    select
        wiki_db, count_if(event_entity = 'revision') as revisions, count(revision_text_sha1) as hashes,
        count(revision_text_bytes) as sizes,
        max(event_timestamp) filter (
            (event_entity = 'revision' or event_log_id is not null) and event_timestamp < (today() + 2)::varchar
        ) as last_event
    from mediawiki_history group by wiki_db
"""


def whole_coverage(rows: str | None, columns: Container[str]) -> str:
    """`rows` is a query for the stored coverage, if there is one."""
    if not (added := [f"{value} as {name}" for name, value in COVERAGE.items() if name not in columns]):
        return str(rows)
    stored = rows or "select distinct wiki_db from mediawiki_history"
    return f"select recorded.*, {', '.join(added)} from ({stored}) as recorded left join ({TOTALS}) using (wiki_db)"

"""The few figures that tell whether a build went well."""

from mwhistory.queries.published import Published, Record
from mwhistory.system.words import counted

# Entries that were never about a page or an account of the wiki do not count against the share.
NOT_RELEVANT = "('not-an-account', 'files-only', 'duplicate', 'no-change')"


def wiki_summaries(published: Published) -> list[Record]:
    return published.records(f"""
        with sizes as (
            select
                wiki_db,
                coalesce(sum(value) filter (event_entity = 'revision'), 0) as revisions,
                coalesce(sum(value) filter (event_entity = 'page' and event_type = 'create'), 0) as pages,
                coalesce(sum(value) filter (event_entity = 'user' and event_type = 'create'), 0) as accounts
            from history_metrics
            where metric = 'count_denorm_event'
            group by wiki_db
        ),

        log as (
            select
                wiki_db,
                coalesce(sum(entries) filter (outcome = 'linked'), 0) as linked,
                sum(entries) filter (outcome not in {NOT_RELEVANT}) as log_entries
            from log_coverage
            group by wiki_db
        ),

        unusable as (
            select wiki_db, sum(new_value) as left_out from history_verdicts
            where metric in ('revisions_without_time', 'revisions_without_page')
            group by wiki_db
        )

        select * from sizes full join log using (wiki_db) full join unusable using (wiki_db) order by wiki_db
    """)


def linked_share(summary: Record) -> str:
    if not summary["log_entries"]:
        return "no log entries"
    # Rounded down, so that 100% means all.
    share = summary["linked"] * 1000 // summary["log_entries"] / 10
    return f"{share:.1f}% of {counted(summary['log_entries'], 'log entry', 'log entries')} linked"

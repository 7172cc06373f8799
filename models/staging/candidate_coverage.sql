-- mediawiki_history_coverage before the check: one row per wiki, with what its source can tell.
{{ config(materialized='table') }}

with revisions as (
    select
        wiki_db, count(*) as revisions, count(sha1) as hashes, count(text_bytes) as sizes,
        max(if(saved_at <= latest_possible, saved_at, null)) as last_saved_at
    from {{ ref('int_revisions') }}
    inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)
    group by wiki_db
),

-- What only oversighters see does not move the end, which is public.
entries as (
    select wiki_db, max(logged_at) as last_logged_at
    from (
        select wiki_db, log_type, {{ from_digits('log_timestamp') }} as logged_at
        from {{ source('mediawiki', 'logging') }}
    )
    inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)
    where log_type <> 'suppress' and logged_at <= latest_possible
    group by wiki_db
)

select
    wiki_db,
    not latest_only as has_old_revisions,
    has_archive as has_deleted_revisions,
    has_tags,
    has_suppressions,
    has_accounts,
    has_registrations,
    has_groups,
    has_blocks,
    has_move_log,
    has_delete_log,
    has_newusers_log,
    has_renameuser_log,
    has_rights_log,
    has_block_log,
    has_protect_log,
    has_protections,
    has_redirect_targets,
    has_texts,
    has_words,
    revisions is not null as has_revisions,
    coalesce(hashes * 2 > revisions, false) as has_hashes,
    coalesce(sizes * 2 > revisions, false) as has_sizes,
    {{ to_timestamp_text('greatest(last_saved_at, last_logged_at, read_at)') }} as data_end_timestamp
from {{ source('mediawiki', 'wiki') }}
left join revisions using (wiki_db)
left join entries using (wiki_db)

-- What do edits and reverts do in the 30 days before and after a page is protected against editing?
-- A change to a standing protection is no new one. A count is null where its 30 days reach past the wiki's data.
{% set window = 30 * 86400 %}

with spans as (
    select
        *,
        {{ from_timestamp_text('start_timestamp') }} as protected_at,
        lag(end_timestamp) over (partition by wiki_db, page_id order by start_timestamp, source_log_id) as previous_end
    from {{ latest('mediawiki_protection_history') }}
    where action = 'edit' and page_id is not null and start_timestamp is not null
),

saved as (
    select
        wiki_db, page_id, {{ from_timestamp_text('event_timestamp') }} as saved_at,
        revision_is_identity_revert as is_revert, revision_text_bytes_diff = 0 as keeps_size
    from {{ latest('mediawiki_history') }}
    where event_entity = 'revision'
),

ends as (
    select wiki_db, {{ from_timestamp_text('data_end_timestamp') }} as data_end
    from {{ latest('mediawiki_history_coverage') }}
),

counted as (
    select
        spans.wiki_db, spans.page_id, page_namespace, page_title, start_timestamp, level, expiration, protected_at,
        count(if(saved_at < protected_at, 1, null)) as edits_before,
        count(if(saved_at < protected_at and is_revert, 1, null)) as reverts_before,
        count(if(saved_at >= protected_at, 1, null)) as edits_after,
        count(if(saved_at >= protected_at and is_revert, 1, null)) as reverts_after
    from spans
    left join saved
        on
            spans.wiki_db = saved.wiki_db and spans.page_id = saved.page_id
            and saved_at >= protected_at - {{ window }} and saved_at < protected_at + {{ window }}
            -- The revision that a protection saves is no edit.
            and (abs(saved_at - protected_at) > 10 or keeps_size is not true)
    where previous_end is distinct from start_timestamp and inferred_from is distinct from 'move-copy'
    group by all
)

select
    wiki_db, page_id, page_namespace, page_title, start_timestamp, level, expiration, edits_before, reverts_before,
    if(protected_at + {{ window }} <= data_end, edits_after, null) as edits_after,
    if(protected_at + {{ window }} <= data_end, reverts_after, null) as reverts_after
from counted
inner join ends using (wiki_db)
order by wiki_db, start_timestamp, page_id

-- One row per live or archived revision, placed in its page's sequence. This is the one shuffle by page.
{{ config(materialized='table', meta={'slices': {'over': 'stg_revisions', 'key': 'page_key'}}) }}

with revisions as (
    select /*+ broadcast(wikis) */
        revisions.*,
        -- Wikis share their page ids, and numbers sort faster than names.
        {{ hash_of('revisions.wiki_db, revisions.page_key') }} as page_hash,
        wikis.has_parent_ids,
        wikis.latest_only
    from {{ ref('stg_revisions') }} as revisions
    inner join {{ source('mediawiki', 'wiki') }} as wikis on revisions.wiki_db = wikis.wiki_db
    where {{ in_slice('page_key') }}
),

sequenced as (
    select
        *,
        row_number() over by_time as position,
        saved_at - lag(saved_at) over by_time as seconds_since_previous,
        lag(revision_id) over by_time as previous_id,
        lag(text_bytes) over by_time as previous_bytes,
        first_value(parent_id) over by_time as oldest_parent_id
    from revisions
    window by_time as (partition by page_hash, page_key order by saved_at, revision_id)
)

select
    * except (page_hash, parent_id, has_parent_ids, latest_only, oldest_parent_id),
    -- Exports before schema 0.7 have no parent ids.
    case
        when has_parent_ids then parent_id
        when not latest_only then coalesce(previous_id, 0)
    end as parent_id,
    not latest_only or has_parent_ids and oldest_parent_id is not distinct from 0 as is_past_known
from sequenced

-- One row per event of an account and per start of one of its states, with only what puts them in order.
{{ config(materialized='ephemeral') }}

with events as (
    select
        wiki_db, user_id as performer_id, saved_at as happened_at, revision_id as sequence, page_key as subject_id,
        true as is_revision
    from {{ ref('int_revisions') }}
    union all
    select
        wiki_db, caused_by_user_id, {{ from_timestamp_text('start_timestamp') }} as happened_at, source_log_id, page_id,
        false as is_revision
    from {{ ref('candidate_page_history') }}
    union all
    select
        wiki_db, caused_by_user_id, {{ from_timestamp_text('start_timestamp') }} as happened_at, source_log_id, user_id,
        false as is_revision
    from {{ ref('candidate_user_history') }}
)

select *, true as is_event from events
where performer_id is not null
union all
select wiki_db, performer_id, start_at, null as sequence, null as subject_id, false as is_revision, false as is_event
from {{ ref('int_performer_states') }}

-- One row per sitting of an editor: edits with no longer pause between them than the var session_gap_minutes.
{% set gap = var('session_gap_minutes', 60) * 60 %}

with saved as (
    select
        wiki_db, event_user_id as user_id, {{ editor_name() }} as user_text, {{ editor_kind() }} as kind, page_id,
        revision_id, event_timestamp, {{ from_timestamp_text('event_timestamp') }} as saved_at
    from {{ latest('mediawiki_history') }}
    where event_entity = 'revision' and {{ editor_name() }} is not null
),

marked as (
    select *, if(saved_at - lag(saved_at) over in_order <= {{ gap }}, 0, 1) as begins_one from saved
    window in_order as (partition by wiki_db, user_id, user_text order by saved_at, revision_id)
),

numbered as (
    select *, sum(begins_one) over (partition by wiki_db, user_id, user_text order by saved_at) as session_number
    from marked
)

select
    wiki_db,
    user_id,
    user_text,
    max(kind) as kind,
    min(event_timestamp) as start_timestamp,
    max(event_timestamp) as end_timestamp,
    max(saved_at) - min(saved_at) as seconds,
    count(*) as edits,
    count(distinct page_id) as pages
from numbered
group by wiki_db, user_id, user_text, session_number
order by wiki_db, user_text, start_timestamp

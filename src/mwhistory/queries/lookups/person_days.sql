-- One row per editor and day on which they edited, or did what only some groups may do.
with actions as (
    select wiki_db, caused_by_user_id, start_timestamp from page_states as states
    -- Anyone who moves a page over a redirect deletes that.
    anti join (from page_states where caused_by_event_type = 'move') as moves
        using (wiki_db, caused_by_user_id, start_timestamp, page_title_historical)
    where caused_by_event_type in ('delete', 'restore', 'merge') and inferred_from is null
    union all
    select wiki_db, caused_by_user_id, start_timestamp from user_states
    where caused_by_event_type <> 'create' and inferred_from is null and caused_by_user_id <> user_id
),

acts as (
    select wiki_db, user_key, saved_at as acted_at, is_deleted, is_reverted from edits_by_time
    where editor is not null
    union all
    select wiki_db, caused_by_user_id, start_timestamp::timestamp, null, null from actions
    where caused_by_user_id is not null
)

select
    wiki_db, acted_at::date as day, user_key, count(*) filter (not is_deleted) as edits,
    count(*) filter (is_reverted and not is_deleted) as reverted_edits, count(*) filter (is_deleted) as deleted_edits,
    count(*) filter (is_deleted is null) as administrative_actions, min(acted_at) as first_activity,
    max(acted_at) as last_activity
from acts
group by all

-- One row per editor and day on which they edited, or did anything that the log has.
with acts as (
    select wiki_db, user_key, saved_at as acted_at, is_deleted, is_reverted from edits_by_time
    where editor is not null
    union all
    select wiki_db, user_key, happened_at, null, null from log_entries
    where user_text is not null and happened_at is not null
)

select
    wiki_db, acted_at::date as day, user_key, count(*) filter (not is_deleted) as edits,
    count(*) filter (is_reverted and not is_deleted) as reverted_edits, count(*) filter (is_deleted) as deleted_edits,
    count(*) filter (is_deleted is null) as administrative_actions, min(acted_at) as first_activity,
    max(acted_at) as last_activity
from acts
group by all

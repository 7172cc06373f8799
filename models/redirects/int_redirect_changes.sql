-- One row per current revision of a page that has been a redirect, with what it points to as far as that is known.
{{ config(materialized='ephemeral') }}

with revisions as (
    select
        *,
        case
            when is_hidden then null
            when told is null or told_of_text.doubt < told.doubt then told_of_text
            else told
        end as best,
        max(saved_at) over in_order as newest_saved_at
    from {{ ref('int_current_revisions') }}
    left join {{ ref('int_redirect_texts') }} using (text_key)
    window in_order as (partition by page_key, wiki_db order by moment, cause <> 'restore', revision_id)
),

steps as (
    select
        *,
        row_number() over in_order as step,
        -- Once a page's redirects are tagged, an edit without a tag has left the target as it was.
        text_key = lag(text_key) over in_order
        or parent_id = lag(revision_id) over in_order and bool_or(is_tagged) over in_order and not is_tagged
        and cause = 'edit' and not (is_hidden or lag(is_hidden) over in_order)
        and coalesce(best.told_by, '') not in ('content', 'merge-log') as keeps_target
    from revisions
    -- An imported revision that is older than the current one only joins the history.
    where cause <> 'import' or saved_at = newest_saved_at
    window in_order as (partition by page_key, wiki_db order by moment, cause <> 'restore', revision_id)
),

stretches as (
    select *, max(if(keeps_target, null, step)) over (partition by page_key, wiki_db order by step) as stretch
    from steps
)

select
    wiki_db, page_key, moment, step, stretch, cause, revision_id, is_archived, is_past_known,
    text_bytes, is_hidden, is_tagged,
    if(best.told_by = 'text', best, first_value(best) over surest_first) as told
from stretches
window surest_first as (partition by page_key, wiki_db, stretch order by best.doubt nulls last, step)

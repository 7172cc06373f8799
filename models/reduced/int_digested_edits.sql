-- The edits of a day by subject of a digest: by editor, and by page unless that is a redirect. A day's edits of one
-- editor may lie in several rows.
-- depends_on: {{ ref('history_verdicts') }}
{{ config(materialized='table', meta={
    'slices': {'over': 'candidate_history', 'key': 'page_id'}, 'cluster_by': 'subject'
}) }}

with sides as (
    select
        *,
        left(event_timestamp, 10) as day,
        {{ explode(list_of('true, false')) }} as is_editor
    from ({{ reduced_events("event_entity = 'revision' and " ~ in_slice('page_id')) }})
)

-- An editor has one user type and a page one page type: their own. Only the other type splits their edits.
select
    {{ hash_of('is_editor, project, if(is_editor, user_text, page_title)') }} as subject,
    is_editor,
    project,
    if(is_editor, user_type, page_type) as own_type,
    if(is_editor, page_type, user_type) as other_type,
    day,
    cast(sum(text_bytes_diff) as bigint) as text_bytes_diff,
    cast(sum(text_bytes_diff_abs) as bigint) as text_bytes_diff_abs,
    count(*) as revisions
from sides
where is_editor or not page_is_redirect
group by all

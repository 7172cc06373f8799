-- One row per edit and subject of a digest: its editor, and its page unless that is a redirect.
{{ config(materialized='ephemeral') }}

with sides as (
    select
        *,
        left(event_timestamp, 10) as day,
        {{ explode(list_of('true, false')) }} as is_editor
    from {{ ref('int_reduced_events') }}
    where revisions = 1
)

-- An editor has one user type and a page one page type: their own. Only the other type splits their edits.
select /*+ repartition(subject) */
    {{ hash_of('is_editor, project, if(is_editor, user_text, page_title)') }} as subject,
    is_editor,
    project,
    if(is_editor, user_type, page_type) as own_type,
    if(is_editor, page_type, user_type) as other_type,
    day,
    text_bytes_diff,
    text_bytes_diff_abs
from sides
where is_editor or not page_is_redirect

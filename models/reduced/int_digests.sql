-- One row per editor or page, day or month, and level: by user_type and page_type, by either, and by neither.
{{ config(materialized='ephemeral') }}

-- An editor has one user type and a page one page type: their own. Only the other type splits their edits.
with sides as (
    select
        *,
        left(event_timestamp, 10) as day,
        {{ explode(list_of('true, false')) }} as is_editor
    from {{ ref('int_reduced_events') }}
    where event_entity = 'revision'
),

edits as (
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
),

-- Exploding keeps the partitioning by subject, where grouping sets would shuffle four times the rows.
periods as (
    select *, {{ explode(list_of('day, left(day, 7)')) }} as period from edits
),

levels as (
    select *, {{ explode(list_of("other_type, 'all'")) }} as other_level from periods
),

digests as (
    select
        subject,
        is_editor,
        project,
        own_type,
        other_level,
        period,
        sum(text_bytes_diff) as text_bytes_diff,
        sum(text_bytes_diff_abs) as text_bytes_diff_abs,
        count(*) as revisions
    from levels
    group by all
)

select
    project,
    if(is_editor, 'user', 'page') as event_entity,
    if(length(period) = 7, 'monthly_digest', 'daily_digest') as event_type,
    period || if(length(period) = 7, '-01 00:00:00.0', ' 00:00:00.0') as event_timestamp,
    if(is_editor, own_level, other_level) as user_type,
    if(is_editor, other_level, own_level) as page_type,
    text_bytes_diff,
    text_bytes_diff_abs,
    revisions
from (select *, {{ explode(list_of("own_type, 'all'")) }} as own_level from digests)

-- One row per editor or page, day or month, and level: by user_type and page_type, by either, and by neither.

-- An editor has one user type and a page one page type: their own. Only the other type splits their edits.
with edits as (
    select /*+ repartition(subject) */
        subject,
        entity,
        project,
        own_type,
        other_type,
        left(event_timestamp, 10) as day,
        text_bytes_diff,
        text_bytes_diff_abs
    from {{ ref('int_reduced_events') }}
        lateral view stack(
            2,
            'user', xxhash64(project, user_text), user_type, page_type,
            'page', xxhash64(project, page_title), page_type, user_type
        ) as entity, subject, own_type, other_type
    where event_entity = 'revision' and (entity = 'user' or not page_is_redirect)
),

-- Exploding keeps the partitioning by subject, where grouping sets would shuffle four times the rows.
digests as (
    select
        subject,
        entity,
        project,
        own_type,
        other_level,
        period,
        sum(text_bytes_diff) as text_bytes_diff,
        sum(text_bytes_diff_abs) as text_bytes_diff_abs,
        count(*) as revisions
    from edits
        lateral view explode(array(day, left(day, 7))) as period
        lateral view explode(array(other_type, 'all')) as other_level
    group by all
)

select
    project,
    entity as event_entity,
    if(length(period) = 7, 'monthly_digest', 'daily_digest') as event_type,
    concat(period, if(length(period) = 7, '-01 00:00:00.0', ' 00:00:00.0')) as event_timestamp,
    if(entity = 'user', own_level, other_level) as user_type,
    if(entity = 'user', other_level, own_level) as page_type,
    text_bytes_diff,
    text_bytes_diff_abs,
    revisions
from digests
    lateral view explode(array(own_type, 'all')) as own_level

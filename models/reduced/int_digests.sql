-- One row per editor or page, day or month, and level: by user_type and page_type, by either, and by neither.
with edits as (
    select /*+ repartition(project, entity, subject) */ *
    from {{ ref('int_reduced_events') }}
    lateral view inline(array(struct('user', user_text as name), struct('page', page_title as name))) as entity, subject
    where event_entity = 'revision' and (entity = 'user' or not page_is_redirect)
),

-- Exploding keeps the partitioning by subject, where grouping sets would shuffle eight times the rows.
levels as (
    select * from edits
    lateral view inline(array(
        struct('daily_digest', left(event_timestamp, 10)),
        struct('monthly_digest', concat(left(event_timestamp, 7), '-01'))
    )) as period, first_day
    lateral view explode(array(user_type, 'all')) as user_level
    lateral view explode(array(page_type, 'all')) as page_level
)

select
    project,
    entity as event_entity,
    period as event_type,
    concat(first_day, ' 00:00:00.0') as event_timestamp,
    user_level as user_type,
    page_level as page_type,
    sum(text_bytes_diff) as text_bytes_diff,
    sum(text_bytes_diff_abs) as text_bytes_diff_abs,
    count(*) as revisions
from levels
group by project, entity, subject, period, first_day, user_level, page_level

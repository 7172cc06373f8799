-- One row per editor or page, day or month, and level: by user_type and page_type, by either, and by neither.
{% set user_types = "array('all', 'anonymous', 'group_bot', 'name_bot', 'user')" %}

-- Each edit is counted sixteen times, so the keys are made short first.
with edits as (
    select /*+ repartition(subject, is_page) */
        subject,
        is_page,
        project,
        left(event_timestamp, 10) as day,
        concat(left(event_timestamp, 7), '-01') as month,
        array_position({{ user_types }}, user_type) - 1 as user_number,
        if(page_type = 'content', 1, 2) as page_number,
        text_bytes_diff,
        text_bytes_diff_abs
    from {{ ref('int_reduced_events') }}
    lateral view inline(array(
        struct(false, xxhash64(project, user_text)), struct(true, xxhash64(project, page_title))
    )) as is_page, subject
    where event_entity = 'revision' and (not is_page or not page_is_redirect)
),

-- Exploding keeps the partitioning by subject, where grouping sets would shuffle eight times the rows.
digests as (
    select
        subject,
        is_page,
        project,
        level >= 4 as is_monthly,
        if(level >= 4, month, day) as first_day,
        if(level & 2 = 0, user_number, 0) as user_level,
        if(level & 1 = 0, page_number, 0) as page_level,
        sum(text_bytes_diff) as text_bytes_diff,
        sum(text_bytes_diff_abs) as text_bytes_diff_abs,
        count(*) as revisions
    from edits
    lateral view explode(array(0, 1, 2, 3, 4, 5, 6, 7)) as level
    group by all
)

select
    project,
    if(is_page, 'page', 'user') as event_entity,
    if(is_monthly, 'monthly_digest', 'daily_digest') as event_type,
    concat(first_day, ' 00:00:00.0') as event_timestamp,
    {{ user_types }}[user_level] as user_type,
    array('all', 'content', 'non_content')[page_level] as page_type,
    text_bytes_diff,
    text_bytes_diff_abs,
    revisions
from digests

-- One row per editor or page, day or month, and level: by user_type and page_type, by either, and by neither.
{{ config(materialized='ephemeral') }}
{% set any_type = as_level("'all'") %}

-- Exploding keeps the partitioning by subject, where grouping sets would shuffle four times the rows.
with periods as (
    select /*+ repartition(subject) */
        * except (own_type, other_type),
        {{ as_level('own_type') }} as own_type,
        {{ as_level('other_type') }} as other_type,
        {{ explode(list_of('day, left(day, 7)')) }} as period
    from {{ ref('int_digested_edits') }}
    where {{ in_slice('subject') }}
),

levels as (
    select *, {{ explode(list_of('other_type, ' ~ any_type)) }} as other_level from periods
),

digests as (
    select
        subject,
        is_editor,
        project,
        own_type,
        other_level,
        period,
        cast(sum(text_bytes_diff) as bigint) as text_bytes_diff,
        cast(sum(text_bytes_diff_abs) as bigint) as text_bytes_diff_abs,
        cast(sum(revisions) as bigint) as revisions
    from levels
    group by all
),

named as (
    select
        *,
        if(is_editor, {{ as_entity("'user'") }}, {{ as_entity("'page'") }}) as event_entity,
        if(length(period) = 7, {{ as_event_type("'monthly_digest'") }}, {{ as_event_type("'daily_digest'") }})
            as event_type,
        period || if(length(period) = 7, '-01 00:00:00.0', ' 00:00:00.0') as event_timestamp
    from digests
)

select
    project,
    event_entity,
    event_type,
    event_timestamp,
    if(is_editor, own_level, other_level) as user_type,
    if(is_editor, other_level, own_level) as page_type,
    text_bytes_diff,
    text_bytes_diff_abs,
    revisions
from (select *, {{ explode(list_of('own_type, ' ~ any_type)) }} as own_level from named)

-- One row per span: those of the log, checked against today's tables, and those that only the tables have.
{{ config(materialized='ephemeral') }}

with logged as (
    select *, following is null and gone_at is null as is_last from {{ ref('int_logged_protections') }}
),

-- A description lacks the seconds of an expiry.
compared as (
    select
        logged.*,
        today.level as level_today,
        today.is_cascading as is_cascading_today,
        today.until as until_today,
        coalesce(
            coalesce(logged.level = today.level, logged.level is null and today.level is not null)
            and (is_end_unknown or abs(coalesce(logged.until, 0) - coalesce(today.until, 0)) < 60),
            false
        ) as is_confirmed
    from logged
    left join {{ ref('stg_protections') }} as today
        on
            is_last and logged.wiki_db = today.wiki_db and logged.subject = today.subject
            and logged.action = today.action
),

past as (
    select
        wiki_db, subject, action, bool_or(is_confirmed) as is_confirmed,
        max(coalesce(least(following.start_at, gone_at, until), start_at)) as known_until
    from compared
    group by all
),

latest as (
    select wiki_db, max(logged_at) as last_logged_at from {{ ref('int_log_events') }}
    inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)
    where logged_at < snapshot_end
    group by wiki_db
)

select
    wiki_db, subject, is_of_title, namespace, title, log_id, user_id, user_text, comment, start_at, gone_at, following,
    action,
    if(is_confirmed, level_today, level) as level,
    if(is_confirmed, is_cascading_today, is_cascading) as is_cascading,
    if(is_confirmed, until_today, until) as until,
    is_end_unknown and not is_confirmed as is_expiry_unknown,
    -- What has lapsed may be gone from the tables, so only what should still stand is missed there.
    (has_protections or level_today is not null) and is_last and not is_confirmed
    and coalesce(until >= snapshot_end, true) as is_missed,
    case kind when 'move-protection' then 'move-copy' when 'protect-unstated' then 'unstated' end as inferred_from
from compared
inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)

union all

select
    wiki_db, subject, action = 'create' as is_of_title, namespace, title, null as log_id, null as user_id,
    null as user_text, null as comment, if(since < known_until, null, since) as start_at, null as gone_at,
    null as following, action, level, is_cascading, until, false as is_expiry_unknown, false as is_missed,
    'protection-table' as inferred_from
from {{ ref('stg_protections') }}
left join past using (wiki_db, subject, action)
left join latest using (wiki_db)
where is_confirmed is not true and coalesce(until > last_logged_at, true)

-- Four rows per wiki, which account for every revision that was loaded: why some are not in the history, and how many
-- are missing for no stated reason.
{{ config(materialized='table') }}

with stored as (
    select wiki_db, {{ from_digits('rev_timestamp') }} as saved_at, rev_page > 0 and rev_id is not null as has_page
    from {{ source('mediawiki', 'revision') }}
    union all
    select wiki_db, {{ from_digits('ar_timestamp') }} as saved_at, ar_page_id > 0 or ar_title <> '' as has_page
    from {{ source('mediawiki', 'archive') }}
),

reasons as (
    select
        wiki_db,
        count(*) as stored_rows,
        count_if(saved_at is null) as without_time,
        count_if(saved_at is not null and has_page is not true) as without_page
    from stored
    group by wiki_db
),

copies as (
    select wiki_db, sum(dropped_copies) as copied from {{ ref('int_revisions') }}
    group by wiki_db
),

kept as (
    select wiki_db, value as in_history from {{ ref('history_metrics') }}
    where metric = 'count_denorm_event' and event_entity = 'revision'
),

accounts as (
    select
        wiki_db,
        -- Wikimedia's layout is read in place, so its load counts nothing.
        coalesce(loaded_revisions, stored_rows, 0) as loaded,
        coalesce(without_time, 0) as without_time,
        coalesce(without_page, 0) as without_page,
        coalesce(copied, 0) as copied,
        coalesce(in_history, 0) as in_history
    from {{ source('mediawiki', 'wiki') }}
    left join reasons using (wiki_db)
    left join copies using (wiki_db)
    left join kept using (wiki_db)
),

balances as (
    select
        wiki_db,
        loaded,
        without_time as revisions_without_time,
        without_page as revisions_without_page,
        copied as revisions_copied,
        abs(loaded - without_time - without_page - copied - in_history) as revisions_unaccounted
    from accounts
)

select
    'mediawiki_history' as dataset,
    'guard' as check_name,
    wiki_db,
    metric,
    loaded as previous_value,
    times as new_value,
    case metric
        when 'revisions_copied' then false
        when 'revisions_unaccounted' then times > 0
        else times > greatest(loaded * {{ var('max_lost_revisions') }}, least({{ var('small_slack') }}, loaded / 2))
    end as is_error
from balances
    unpivot (
        times for metric in (revisions_without_time, revisions_without_page, revisions_copied, revisions_unaccounted)
    )

-- One row per state in which a page was live, for the pages that a protection can concern, with the end of that life.
{{ config(materialized='table') }}

with titles as (
    select wiki_db, namespace, title from {{ ref('int_protection_entries') }}
    union all
    select wiki_db, new_namespace, new_title from {{ ref('int_protection_entries') }}
),

pages as (
    select wiki_db, page_key from {{ ref('int_page_states') }}
    semi join titles using (wiki_db, namespace, title)
    union all
    select wiki_db, entity_id from {{ ref('int_protection_entries') }}
    union all
    select wiki_db, subject from {{ ref('stg_protections') }}
),

states as (
    select
        wiki_db, page_key, page_id, artificial_id, namespace_today, title_today, is_deleted, is_suppressed, event_type,
        coalesce(start_at, 0) as start_at, end_at, namespace, title, log_id, inferred_from,
        row_number() over (
            partition by page_key, wiki_db
            order by start_at nulls first, end_at nulls last, event_type <> 'create', log_id nulls first
        ) as step
    from {{ ref('int_page_states') }}
    semi join pages using (wiki_db, page_key)
),

lives as (
    select
        *,
        count_if(event_type = 'delete') over (partition by page_key, wiki_db order by step) as life,
        coalesce(
            min(if(event_type = 'delete', start_at, null)) over from_here_on, first_value(end_at) over from_here_on
        ) as gone_at
    from states
    window from_here_on as (partition by page_key, wiki_db order by step desc rows unbounded preceding)
)

select * from lives
where event_type <> 'delete'

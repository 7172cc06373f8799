-- One row per state of a page that a protection can concern.
{{ config(materialized='table') }}

with entries as (
    select * from {{ ref('int_log_events') }}
    where log_type = 'protect' and reason is null
),

titles as (
    select wiki_db, namespace, title from entries
    union all
    select wiki_db, new_namespace, new_title from entries
),

pages as (
    select wiki_db, page_key from {{ ref('int_page_states') }}
    semi join titles using (wiki_db, namespace, title)
    union all
    select wiki_db, entity_id from entries
    union all
    select wiki_db, page_key from {{ ref('stg_protections') }}
)

select
    wiki_db, component, page_key, page_id, artificial_id, namespace_today, title_today, is_deleted, is_suppressed,
    event_type, start_at, end_at, namespace, title, log_id, inferred_from
from {{ ref('int_page_states') }}
semi join pages using (wiki_db, page_key)

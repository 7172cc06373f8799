-- One row per page state: those from the walk, and a `create` for each page to which nothing else happened.
{{ config(materialized='ephemeral') }}

with walked as (
    select * from {{ ref('int_page_walk') }}
    where row_kind = 'state'
),

quiet as (
    select titles.* from {{ ref('int_page_titles') }} as titles
    anti join {{ ref('int_title_scope') }} as scope on titles.vertex = scope.vertex
),

states as (
    select
        wiki_db, page_key, page_id, artificial_id, namespace_today, title_today, is_redirect, is_deleted,
        created_at, first_edit_at, event_type, start_at, end_at, namespace, title, log_id, user_id, user_text,
        inferred_from, is_suppressed
    from walked
    union all
    select
        wiki_db,
        page_key,
        page_key as page_id,
        null as artificial_id,
        namespace as namespace_today,
        title as title_today,
        is_redirect,
        false as is_deleted,
        first_edit.saved_at as created_at,
        first_edit.saved_at as first_edit_at,
        'create' as event_type,
        first_edit.saved_at as start_at,
        null as end_at,
        namespace,
        title,
        null as log_id,
        first_edit.user_id,
        first_edit.user_text,
        'unclosed' as inferred_from,
        false as is_suppressed
    from quiet
)

select
    *,
    {{ to_timestamp_text('created_at') }} as creation_timestamp,
    {{ to_timestamp_text('first_edit_at') }} as first_edit_timestamp
from states

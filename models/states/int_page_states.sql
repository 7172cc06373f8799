-- One row per page state: those from the walk, and those of pages that were only created and edited.
{{ config(materialized='table') }}

with walked as (
    select * from {{ ref('int_page_walk') }}
    where row_kind = 'state'
),

-- Such a page has a `create`, and after it a `create-page` if the log tells of its creation.
quiet as (
    select
        *,
        least(first_edit.saved_at, creation.logged_at) as created_at,
        {{ explode('if(creation is null, ' ~ list_of('false') ~ ', ' ~ list_of('false, true') ~ ')') }} as is_entry
    from {{ ref('int_page_titles') }}
    inner join {{ ref('int_titles') }} using (vertex)
    where not needs_walk
),

states as (
    select
        wiki_db, component, page_key, page_id, artificial_id, namespace_today, title_today, is_redirect, is_deleted,
        created_at, first_edit_at, event_type, start_at, end_at, namespace, title, log_id, user_id, user_text,
        inferred_from, is_suppressed, revision_id
    from walked
    union all
    select
        wiki_db,
        component,
        page_key,
        page_key as page_id,
        null as artificial_id,
        namespace as namespace_today,
        title as title_today,
        is_redirect,
        false as is_deleted,
        created_at,
        first_edit.saved_at as first_edit_at,
        if(is_entry, 'create-page', 'create') as event_type,
        if(is_entry, creation.logged_at, created_at) as start_at,
        if(is_entry, null, creation.logged_at) as end_at,
        namespace,
        title,
        if(is_entry, creation.log_id, null) as log_id,
        if(is_entry, creation.user_id, first_edit.user_id) as user_id,
        if(is_entry, creation.user_text, first_edit.user_text) as user_text,
        case
            when creation is null then 'unclosed'
            when not is_entry then 'original-live-state'
        end as inferred_from,
        false as is_suppressed,
        null as revision_id
    from quiet
)

select
    *,
    {{ to_timestamp_text('created_at') }} as creation_timestamp,
    {{ to_timestamp_text('first_edit_at') }} as first_edit_timestamp
from states

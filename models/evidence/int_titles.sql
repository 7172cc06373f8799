-- One row per title that a page or an event has, with its component and whether the page walk must see it.
{{ config(materialized='table', meta={'slices': {'over': 'int_page_titles', 'key': 'vertex'}}) }}

with signs as (
    select
        vertex,
        null as component,
        kind <> 'create-page' as is_eventful,
        if(kind = 'create-page', {{ struct_of('logged_at, log_id, entity_id, user_id, user_text') }}, null) as creation,
        null as page_key,
        null as first_edit_at
    from {{ ref('int_log_events') }}
    where entity = 'page' and reason is null and log_type <> 'protect'
    union all
    select
        vertex, null as component, not is_live or has_imports is not null as is_eventful, null as creation, page_key,
        first_edit.saved_at
    from {{ ref('int_page_titles') }}
    union all
    select vertex, component, true as is_eventful, null as creation, null as page_key, null as first_edit_at
    from {{ ref('int_components') }}
),

titles as (
    select
        vertex,
        coalesce(max(component), vertex) as component,
        bool_or(is_eventful) or count(page_key) > 1 as has_a_story,
        count(creation) as creations,
        max(creation) as creation,
        max(page_key) as page_key,
        max(first_edit_at) as first_edit_at
    from signs
    where {{ in_slice('vertex') }}
    group by vertex
),

judged as (
    select
        *,
        -- An entry and its revision are written in one request, but not always in one second.
        creations = 1 and abs(creation.logged_at - first_edit_at) <= 10
        and coalesce(creation.entity_id, page_key) = page_key as was_plainly_created
    from titles
)

select
    vertex,
    component,
    has_a_story or creations > 0 and was_plainly_created is not true or {{ var('walk_every_page', false) }}
        as needs_walk,
    -- Where all that happened is a page's creation, its first revision is all that the walk needs.
    has_a_story as needs_all_revisions,
    if(has_a_story, null, creation) as creation
from judged

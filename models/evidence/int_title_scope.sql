-- One row per title that the page walk must see, with its component. Most titles of a wiki need no walk.
{{ config(materialized='table') }}

with signs as (
    select
        vertex,
        null as component,
        true as is_logged,
        kind <> 'create-page' as is_eventful,
        false as is_held
    from {{ ref('int_log_events') }}
    where entity = 'page' and reason is null
    union all
    select vertex, null as component, false as is_logged, not is_live as is_eventful, is_live as is_held
    from {{ ref('int_page_titles') }}
    union all
    select vertex, component, false as is_logged, true as is_eventful, false as is_held
    from {{ ref('int_components') }}
)

select
    vertex,
    coalesce(max(component), vertex) as component,
    -- Where all that happened is one page's creation, its first revision is all that the walk needs.
    bool_or(is_eventful) or count_if(is_held) > 1 as needs_all_revisions
from signs
group by vertex
having bool_or(is_logged or is_eventful) or count_if(is_held) > 1

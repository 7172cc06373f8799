-- One row per redirect that a move or a merge left behind: its page, its time and its target.
{{ config(materialized='ephemeral') }}
{% set target = ['new_namespace', 'new_title', 'null', 'null'] %}

with events as (
    select
        events.wiki_db, coalesce(log_id, 0) as entry_id, kind, logged_at, namespace, title, new_namespace,
        if(suppressed.vertex is null, new_title, null) as new_title
    from {{ ref('int_log_events') }} as events
    left join ({{ suppressed_vertices() }}) as suppressed on events.new_vertex = suppressed.vertex
    -- A wiki can have a moved category leave another text.
    where reason is null and entity = 'page' and (kind = 'merge' or kind = 'move' and namespace <> 14)
),

states as (
    select
        wiki_db, page_key, start_at, namespace, title, coalesce(log_id, 0) as entry_id,
        if(event_type = 'merge', 'merge', 'move') as kind
    from {{ ref('int_page_walk') }}
    where inferred_from = 'move-conflict' or event_type = 'merge'
)

select
    wiki_db,
    page_key,
    start_at as saved_at,
    min(if(
        kind = 'move',
        {{ redirect_evidence('move-log', target=target) }},
        {{ redirect_evidence('merge-log', target=target) }}
    )) as logged
from states
inner join events using (wiki_db, entry_id, kind, namespace, title)
-- An entry and its revision are written in one request, but not always in one second.
where abs(start_at - logged_at) <= 10
group by all

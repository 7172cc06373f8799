-- One row per link between two titles, or two names, that must be walked together.
{{ config(materialized='view') }}

with events as (
    select * from {{ ref('int_log_events') }}
    where reason is null
),

-- An id that shows up under two titles links them too, even if the move between them is lost.
sightings as (
    select wiki_db, 'page' as entity, page_key as entity_id, vertex from {{ ref('int_page_titles') }}
    union all
    select wiki_db, 'user' as entity, account_id, vertex from {{ ref('int_accounts') }}
    union all
    select wiki_db, entity, entity_id, vertex from events
    where entity_id is not null
),

edges as (
    select
        vertex as src,
        new_vertex as dst
    from events
    where new_title is not null
    union all
    select
        vertex as src,
        min(vertex) over (partition by wiki_db, entity, entity_id) as dst
    from sightings
)

select * from edges
where src <> dst

-- One row per link between two titles, or two names, that must be walked together.
{{ config(materialized='view') }}

with events as (
    select * from {{ ref('int_log_events') }}
    where reason is null and log_type <> 'protect'
),

-- An id that shows up under two titles links them too, even if the move between them is lost.
sightings as (
    select wiki_db, 'page' as entity, page_key as entity_id, vertex from {{ ref('int_page_titles') }}
    union all
    select wiki_db, 'user' as entity, account_id, vertex from {{ ref('int_accounts') }}
    union all
    select wiki_db, entity, entity_id, vertex from events
    where entity_id is not null
    union all
    -- Without a log, only a parent on another page shows a merge.
    select wiki_db, 'page' as entity, parent_page_key, vertex from {{ ref('int_distant_parents') }}
    inner join {{ ref('int_page_titles') }} using (wiki_db, page_key)
    inner join {{ ref('candidate_coverage') }} using (wiki_db)
    where parent_page_key <> page_key and not has_move_log
    union all
    -- Only its revision leads on from a summary, or from a target whose prefix the source may not list.
    select events.wiki_db, events.entity, revisions.page_key, events.vertex from events
    inner join {{ ref('int_revisions') }} as revisions
        on
            events.wiki_db = revisions.wiki_db
            and coalesce(events.summary_revision_id, events.revision_id) = revisions.revision_id
    where events.log_type = 'summary' or events.new_namespace = 0 and contains(events.new_title, ':')
),

edges as (
    select
        wiki_db,
        vertex as src,
        new_vertex as dst
    from events
    where new_title is not null
    union all
    select
        wiki_db,
        vertex as src,
        min(vertex) over (partition by wiki_db, entity, entity_id) as dst
    from sightings
)

select * from edges
where src <> dst

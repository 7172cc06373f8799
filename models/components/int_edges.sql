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
    select wiki_db, 'page' as entity, page_key, vertex from {{ ref('int_revisions') }}
    inner join (
        select wiki_db, coalesce(summary_revision_id, revision_id) as revision_id, vertex from events
        where log_type = 'summary' or new_namespace = 0 and contains(new_title, ':')
    ) using (wiki_db, revision_id)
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

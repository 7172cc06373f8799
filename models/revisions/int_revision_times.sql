-- Each wiki's times in the order of ids, for the wikis that have any out of order. A stretch of 64 ids that is in order
-- has one row, with its newest time.
{{ config(materialized='table') }}
{% set day = 86400 %}
{% set revisions %}
    select wiki_db, revision_id, {{ shift_right('revision_id', 6) }} as stretch, saved_at from {{ ref('int_revisions') }}
    where revision_id > 0
{% endset %}

with stretches as (
    select
        wiki_db, stretch, count(*) as size, max(revision_id) as last_id,
        min(saved_at) as oldest, max(saved_at) as newest,
        -- One wrong clock can raise a stretch's newest time, but not its oldest.
        max(min(saved_at)) over (partition by wiki_db order by stretch) as surely_reached,
        max(max(saved_at)) over (partition by wiki_db order by stretch) as reached
    from ({{ revisions }})
    group by wiki_db, stretch
),

suspects as (
    select
        *,
        oldest < reached - {{ day }} as is_suspect,
        sum(if(newest < surely_reached - {{ day }}, size, 0)) over (partition by wiki_db) * 2
        > sum(size) over (partition by wiki_db) as has_moved_house,
        bool_or(oldest < reached - {{ day }}) over (partition by wiki_db) as has_suspects
    from stretches
),

kept as (
    select *, {{ stable_hash('wiki_db') }} as component from suspects
    where has_suspects and not has_moved_house
)

select wiki_db, component, revision_id, saved_at, cast(1 as bigint) as revisions from ({{ revisions }})
inner join kept using (wiki_db, stretch)
where is_suspect
union all
select wiki_db, component, last_id, newest, size from kept
where not is_suspect

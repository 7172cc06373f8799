-- One row per revision that reached its wiki long after it was saved, with the earliest time at which it can have.
-- Ids are given out in the order of arrival. That is all that importDump.php leaves, since it logs nothing.
-- Where most revisions are late, the wiki has moved house, and their past is its own.
{{ config(materialized='table') }}
{# More than any server's clock is off. #}
{% set late = 86400 %}
{% set revisions %}
    select wiki_db, revision_id, {{ shift_right('revision_id', 6) }} as stretch, saved_at
    from {{ ref('int_revisions') }}
    inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)
    where revision_id > 0 and saved_at < snapshot_end
{% endset %}

-- Few stretches of ids need to be sorted.
with stretches as (
    select
        wiki_db, stretch, count(*) as size, min(saved_at) as oldest, max(saved_at) as newest,
        max(max(saved_at)) over (partition by wiki_db order by stretch rows between unbounded preceding and 1 preceding)
            as newest_before
    from ({{ revisions }})
    group by wiki_db, stretch
),

suspects as (
    select * from (
        select
            *,
            sum(size) over (partition by wiki_db) as wiki_size,
            sum(if(newest < newest_before - {{ late }}, size, 0)) over (partition by wiki_db) as surely_late
        from stretches
    )
    where oldest < greatest(newest, newest_before) - {{ late }} and surely_late * 2 <= wiki_size
),

arrivals as (
    select
        wiki_db, revision_id, saved_at, wiki_size,
        greatest(newest_before, max(saved_at) over (partition by stretch, wiki_db order by revision_id)) as arrived_at
    from ({{ revisions }})
    inner join suspects using (wiki_db, stretch)
),

late as (
    select *, count(*) over (partition by wiki_db) as in_all from arrivals
    where saved_at < arrived_at - {{ late }}
)

select wiki_db, revision_id, max(arrived_at) as arrived_at from late
where in_all * 2 <= wiki_size
group by wiki_db, revision_id

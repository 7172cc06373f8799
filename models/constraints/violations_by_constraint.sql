-- One row per constraint and day on which its violations changed.
with changes as (
    select constraint_id, cast(first_seen_at as date) as day, 1 as appeared, 0 as resolved
    from {{ ref('violation_history') }}
    union all
    select constraint_id, cast(resolved_at as date) as day, 0 as appeared, 1 as resolved
    from {{ ref('violation_history') }}
    where resolved_at is not null
)

select
    constraint_id,
    day,
    sum(appeared) as appeared,
    sum(resolved) as resolved,
    sum(sum(appeared) - sum(resolved)) over (partition by constraint_id order by day) as open_violations
from changes
group by constraint_id, day

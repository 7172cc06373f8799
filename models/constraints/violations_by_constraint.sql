-- One row per constraint and day on which its violations changed.
with changes as (
    select constraint_id, to_date(first_seen_at) as day, 1 as appeared, 0 as resolved
    from {{ ref('violation_history') }}
    union all
    select constraint_id, to_date(resolved_at) as day, 0 as appeared, 1 as resolved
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

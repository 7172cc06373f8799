-- One row per spell of a violation. One that comes back after a fix starts a new spell.
with sightings as (
    select
        *,
        -- This stays the same for as long as no check goes without the violation.
        check_number
        - row_number() over (partition by entity_id, statement_id, constraint_id order by checked_at) as spell
    from {{ ref('stg_checks') }}
    where statement_id is not null
)

select
    entity_id,
    statement_id,
    constraint_id,
    min(checked_at) as first_seen_at,
    max(checked_at) as last_seen_at,
    if(count(next_checked_at) = count(*), max(next_checked_at), null) as resolved_at
from sightings
group by entity_id, statement_id, constraint_id, spell

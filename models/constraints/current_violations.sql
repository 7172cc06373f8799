-- One row per violation in an entity's latest check.
select
    entity_id,
    statement_id,
    constraint_id,
    first_seen_at,
    last_seen_at as checked_at
from {{ ref('violation_history') }}
where resolved_at is null

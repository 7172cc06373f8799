-- One row per project and day or month.
select
    snapshot,
    project,
    period,
    period_start,
    count(*) as new_registered_users
from ({{ by_day_and_month("event_entity = 'user' and event_type = 'create'") }})
where array_contains(other_tags, 'self_created')
group by all

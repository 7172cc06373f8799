-- One row per project, day or month, user type and page type.
with new_pages as (
    select
        snapshot,
        project,
        period,
        period_start,
        user_type,
        page_type,
        count(*) as new_pages
    from ({{ by_day_and_month("event_entity = 'page' and event_type = 'create'") }})
    where not array_contains(other_tags, 'redirect')
    group by all
)

select
    *,
    sum(new_pages) over (partition by snapshot, project, period order by period_start) as pages_to_date
from new_pages

-- One row per project, day or month, user type and page type.
select
    snapshot,
    project,
    period,
    period_start,
    user_type,
    page_type,
    count(*) as edits,
    sum(text_bytes_diff) as net_bytes,
    sum(text_bytes_diff_abs) as absolute_bytes
from ({{ by_day_and_month("event_entity = 'revision'") }})
group by all

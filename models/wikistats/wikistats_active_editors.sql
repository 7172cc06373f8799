-- One row per project, month and page type.
select
    snapshot,
    project,
    period_start,
    page_type,
    sum(editors) as active_editors
from {{ ref('wikistats_editors') }}
where period = 'month' and user_type = 'user' and activity_band <> '1-4'
group by all

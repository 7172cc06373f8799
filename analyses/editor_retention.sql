-- Of the newcomers of a month, how many edited again in each later month that has passed? Deleted edits count.
{% set month_number = "cast(left({0}, 4) as int) * 12 + cast(substr({0}, 6, 2) as int)" %}

with cohorts as (
    select wiki_db, user_id, user_text, left(cast(first_edit_at as string), 7) as first_month
    from {{ ref('newcomers') }}
    where first_edit_at is not null
),

active_months as (
    select distinct wiki_db, event_user_id, {{ editor_name() }} as editor, left(event_timestamp, 7) as edit_month
    from {{ latest('mediawiki_history') }}
    where event_entity = 'revision'
),

returns as (
    select
        cohorts.wiki_db,
        first_month,
        {{ month_number.format('edit_month') }} - ({{ month_number.format('first_month') }}) as months_later,
        count(*) as editors
    from cohorts
    inner join active_months
        on
            cohorts.wiki_db = active_months.wiki_db and user_text = editor
            and coalesce(user_id, 0) = coalesce(event_user_id, 0)
    group by all
),

-- Data that end before the last week of a month have too little of that month.
last_months as (
    select
        wiki_db,
        {{ month_number.format('data_end_timestamp') }} - if(substr(data_end_timestamp, 9, 2) < '24', 1, 0)
            as last_month
    from {{ latest('mediawiki_history_coverage') }}
),

passed as (
    select
        wiki_db,
        first_month,
        editors as newcomers,
        {{ explode(numbers_between(0, 'greatest(last_month - (' ~ month_number.format('first_month') ~ '), 0)')) }}
            as month_number
    from returns
    inner join last_months using (wiki_db)
    where months_later = 0
)

select
    passed.wiki_db,
    cast(passed.first_month || '-01' as date) as cohort,
    cast(passed.month_number as int) as months_later,
    coalesce(returns.editors, 0) as editors,
    coalesce(returns.editors, 0) / passed.newcomers as retention
from passed
left join returns
    on
        passed.wiki_db = returns.wiki_db and passed.first_month = returns.first_month
        and passed.month_number = returns.months_later
order by wiki_db, cohort, months_later

-- Of the people who first edited in a month, how many edited again in each later month that has passed?
-- Bots, temporary accounts and MediaWiki's own accounts are left out. Deleted edits count.
{% set month_number = "cast(left({0}, 4) as int) * 12 + cast(substr({0}, 6, 2) as int)" %}

with active_months as (
    select distinct
        wiki_db,
        event_user_id,
        left(event_user_first_edit_timestamp, 7) as first_month,
        {{ month_number.format('event_timestamp') }} - ({{ month_number.format('event_user_first_edit_timestamp') }})
            as months_later
    from {{ latest('mediawiki_history') }}
    where event_entity = 'revision' and event_user_first_edit_timestamp is not null and {{ editor_kind() }} = 'people'
),

returns as (
    select wiki_db, first_month, months_later, count(*) as editors from active_months
    group by all
),

-- A dump from before the last week of its month has too little of that month.
last_months as (
    select
        wiki_db,
        max({{ month_number.format('snapshot') }})
        - if(max(event_timestamp) between max(left(snapshot, 7)) and max(left(snapshot, 7)) || '-24', 1, 0)
            as last_month
    from {{ latest('mediawiki_history') }}
    group by wiki_db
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

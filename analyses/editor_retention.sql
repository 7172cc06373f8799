-- Of the accounts that first edited in a month, how many edited again in each later month? Bots are left out.
with active_months as (
    select distinct
        wiki_db,
        event_user_id,
        cast(left(event_user_first_edit_timestamp, 7) || '-01' as date) as cohort,
        cast(left(event_timestamp, 7) || '-01' as date) as active_month
    from {{ latest('mediawiki_history') }}
    where
        event_entity = 'revision' and event_user_first_edit_timestamp is not null
        and {{ list_length('event_user_is_bot_by') }} = 0
)

select
    wiki_db,
    cohort,
    cast((year(active_month) - year(cohort)) * 12 + month(active_month) - month(cohort) as int) as months_later,
    count(*) as editors,
    count(*) / max(count(*)) over (partition by wiki_db, cohort) as retention
from active_months
group by wiki_db, cohort, active_month
order by wiki_db, cohort, months_later

-- How many administrators did each wiki have at the end of each month in which that changed?
with terms as (
    select * from {{ latest('mediawiki_user_history') }}
    inner join (select wiki_db, data_end_timestamp from {{ latest('mediawiki_history_coverage') }}) using (wiki_db)
    where array_contains(user_groups_historical, 'sysop') and coalesce(start_timestamp, '') <= data_end_timestamp
),

changes as (
    select wiki_db, left(start_timestamp, 7) as changed_in, 1 as delta from terms
    union all
    select wiki_db, left(end_timestamp, 7) as changed_in, -1 as delta from terms
    where end_timestamp <= data_end_timestamp
)

select
    wiki_db,
    changed_in,
    sum(sum(delta)) over (partition by wiki_db order by changed_in) as administrators
from changes
group by wiki_db, changed_in
having sum(delta) <> 0
order by wiki_db, changed_in

-- How many pages did each category have at the end of each month in which that changed? It needs `--text`.
-- Only pages that exist today count, and only where their own text names the category.
with spans as (
    select * from {{ latest('mediawiki_link_history') }}
    where kind = 'category'
),

changes as (
    select wiki_db, target_title as category, left(start_timestamp, 7) as changed_in, 1 as delta from spans
    union all
    select wiki_db, target_title as category, left(end_timestamp, 7) as changed_in, -1 as delta from spans
    where end_timestamp is not null
)

select
    wiki_db,
    category,
    changed_in,
    sum(sum(delta)) over (partition by wiki_db, category order by changed_in) as pages
from changes
group by wiki_db, category, changed_in
having sum(delta) <> 0
order by wiki_db, category, changed_in

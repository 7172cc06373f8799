-- The 100 pages that were moved most often, with the titles that they were moved to.
select
    wiki_db,
    page_id,
    page_namespace,
    page_title,
    count(*) as moves,
    {{ sorted_set('page_title_historical') }} as moved_to
from {{ latest('mediawiki_page_history') }}
where caused_by_event_type = 'move'
group by wiki_db, page_id, page_artificial_id, page_namespace, page_title
order by moves desc, wiki_db asc, page_id asc
limit 100

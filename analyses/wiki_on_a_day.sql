-- The pages of each wiki at the start of a day, under their titles of then. Choose it with --vars '{day: 2024-06-01}'.
{% set day = var('day', '2024-01-01') %}

select
    wiki_db,
    page_id,
    page_namespace_historical,
    page_title_historical,
    page_title as page_title_today,
    page_is_deleted
from {{ latest('mediawiki_page_history') }}
where
    caused_by_event_type <> 'delete'
    and coalesce(start_timestamp, '') <= cast(date '{{ day }}' as string) || ' 00:00:00.0'
    and coalesce(end_timestamp, 'never') > cast(date '{{ day }}' as string) || ' 00:00:00.0'
order by wiki_db, page_namespace_historical, page_title_historical

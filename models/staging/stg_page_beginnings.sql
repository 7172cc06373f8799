-- One row per page id in `archive`, with the time and the archived title of the last revision that began a page with
-- that id.
{{ config(materialized='table') }}

with beginnings as (
    select wiki_db, rev_page as ar_page_id, rev_timestamp as digits, '' as title
    from {{ source('mediawiki', 'revision') }}
    where rev_parent_id = 0
    union all
    select wiki_db, ar_page_id, ar_timestamp as digits, ar_title as title from {{ source('mediawiki', 'archive') }}
    where ar_parent_id = 0 and ar_page_id > 0
)

select
    wiki_db,
    ar_page_id,
    {{ from_digits('max(digits)') }} as began_at,
    max(digits || title) as time_and_title
from beginnings
semi join {{ source('mediawiki', 'archive') }} using (wiki_db, ar_page_id)
group by all

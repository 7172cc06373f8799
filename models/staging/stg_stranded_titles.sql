-- One row per live page that stayed in namespace 0 when its prefix became a namespace.
{{ config(materialized='table') }}

select
    pages.wiki_db,
    pages.page_title as title
from {{ source('mediawiki', 'page') }} as pages
inner join {{ source('mediawiki', 'prefix') }} as prefixes
    on pages.wiki_db = prefixes.wiki_db and {{ prefix_of('pages.page_title') }} = prefixes.prefix
where pages.page_namespace = 0 and contains(pages.page_title, ':')
group by all

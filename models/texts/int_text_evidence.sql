-- One row per live page, live revision and part of a page's texts, in the wikis that were loaded with --text.
{{ config(materialized='table') }}

with revisions as (
    select revisions.* from {{ ref('int_revisions') }} as revisions
    semi join {{ source('mediawiki', 'wiki') }} as wikis on revisions.wiki_db = wikis.wiki_db and wikis.has_words
    where not is_archived
)

select
    'texts' as kind, wiki_db, {{ hash_of('wiki_db, tx_page') }} as component, tx_page as page_id,
    null as namespace, null as title, null as revision_id, null as saved_at, null as parent_id, null as content_model,
    tx_part, tx_revisions, tx_sizes, cast(tx_texts as binary) as tx_texts
from {{ source('mediawiki', 'page_texts') }}
semi join (select distinct wiki_db, page_key as tx_page from revisions) using (wiki_db, tx_page)
union all
select
    'revision' as kind, wiki_db, {{ hash_of('wiki_db, page_key') }} as component, page_key,
    null as namespace, null as title, revision_id, saved_at,
    if(is_past_known, coalesce(parent_id, 0), nullif(parent_id, 0)) as parent_id, content_model,
    null as tx_part, null as tx_revisions, null as tx_sizes, null as tx_texts
from revisions
union all
select
    'page' as kind, wiki_db, {{ hash_of('wiki_db, page_id') }} as component, page_id,
    page_namespace, page_title, null as revision_id, null as saved_at, null as parent_id, null as content_model,
    null as tx_part, null as tx_revisions, null as tx_sizes, null as tx_texts
from (select distinct wiki_db, page_key as page_id from revisions)
left join {{ source('mediawiki', 'page') }} using (wiki_db, page_id)

-- One row per live page, live revision and part of a page's texts, in the wikis that were loaded with --text.
{{ config(materialized='table') }}

with revisions as (
    select * from {{ ref('int_revisions') }}
    where not is_archived and wiki_db in (select wiki_db from {{ source('mediawiki', 'wiki') }} where has_words)
)

select
    'texts' as kind, wiki_db, {{ hash_of('wiki_db, tx_page') }} as component, tx_page as page_id,
    null as namespace, null as title, null as revision_id, null as saved_at, null as parent_id, null as content_model,
    tx_part, tx_revisions, tx_sizes, cast(tx_texts as binary) as tx_texts
from {{ source('mediawiki', 'page_texts') }}
semi join (select distinct wiki_db, page_key as tx_page from revisions) using (wiki_db, tx_page)
union all
select
    'revision', wiki_db, {{ hash_of('wiki_db, page_key') }}, page_key, null, null, revision_id, saved_at,
    if(is_past_known, coalesce(parent_id, 0), nullif(parent_id, 0)), content_model, null, null, null, null
from revisions
union all
select
    'page', wiki_db, {{ hash_of('wiki_db, page_id') }}, page_id, page_namespace, page_title,
    null, null, null, null, null, null, null, null
from (select distinct wiki_db, page_key as page_id from revisions)
left join {{ source('mediawiki', 'page') }} using (wiki_db, page_id)

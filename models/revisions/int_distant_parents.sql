-- One row per revision whose parent is not the revision just before it on its page. Few need this look-up.
{{ config(materialized='table') }}

with children as (
    select wiki_db, page_key, position, parent_id, sha1 from {{ ref('int_revisions') }}
    where parent_id > 0 and parent_id is distinct from previous_id
),

parents as (
    select wiki_db, revision_id, page_key, text_bytes, sha1 from {{ ref('int_revisions') }}
    where revision_id in (select parent_id from children)
)

select
    children.wiki_db,
    children.page_key,
    children.position,
    max(children.parent_id) as distant_parent_id,
    max(parents.page_key) as parent_page_key,
    max(parents.text_bytes) as parent_bytes,
    count(parents.revision_id) = 0 as is_missing,
    -- A revision with its parent's hash undoes nothing, wherever it lies in time.
    coalesce(bool_or(parents.sha1 = children.sha1), false) and not {{ var('literal_reverts') }} as repeats_parent
from children
left join parents on children.wiki_db = parents.wiki_db and children.parent_id = parents.revision_id
group by children.page_key, children.wiki_db, children.position

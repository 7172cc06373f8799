-- One row per component with so many revisions that the walk gets only those which are evidence.
{{ config(materialized='table') }}

-- Every fourth revision is enough to tell the size of a page that has any to leave out.
with sizes as (
    select wiki_db, page_key, max(position) as revisions from {{ ref('int_revisions') }}
    where position % 4 = 0
    group by page_key, wiki_db
)

select component
from sizes
inner join {{ ref('int_page_titles') }} using (wiki_db, page_key)
inner join {{ ref('int_title_scope') }} using (vertex)
where needs_all_revisions
group by component
having sum(revisions) > {{ var('giant_component_revisions') }}

-- One row per restriction in today's tables, in the component of its page or its title.
{{ config(materialized='table') }}

with pages as (
    select wiki_db, page_key, min(component) as page_component from {{ ref('int_protected_states') }}
    group by all
)

select
    wiki_db, coalesce(page_component, component, vertex) as component, page_key, namespace, title, action, level,
    is_cascading, until, since, snapshot_end, has_protections, has_protected_titles
from {{ ref('stg_protections') }}
inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)
left join pages using (wiki_db, page_key)
left join (select vertex, component from {{ ref('int_titles') }}) using (vertex)
where page_component is not null or vertex is not null

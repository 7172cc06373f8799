-- One row per usable entry of the protection log, in the component of its title, or else of the page that it names.
{{ config(materialized='table') }}

with pages as (
    select wiki_db, page_key as entity_id, min(component) as page_component from {{ ref('int_protected_states') }}
    group by all
)

select
    wiki_db, coalesce(component, page_component, vertex) as component, log_id, fingerprint, kind, logged_at, namespace,
    title, new_namespace, new_title, entity_id, restrictions, user_id, user_text, comment, snapshot_end,
    has_protections, has_protected_titles
from {{ ref('int_log_events') }}
inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)
left join (select vertex, component from {{ ref('int_titles') }}) using (vertex)
left join pages using (wiki_db, entity_id)
where log_type = 'protect' and reason is null

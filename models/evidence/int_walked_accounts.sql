-- One row per account, with its component. A name that no rename touches is a component by itself.
select
    wiki_db, coalesce(component, vertex) as component, snapshot_end, account_id, name, registered_at, first_seen_at,
    memberships, blocks, has_edits
from {{ ref('int_accounts') }}
left join {{ ref('int_components') }} using (vertex)

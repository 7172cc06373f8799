-- One row per event that the user walk undoes, with its component.
select
    wiki_db, coalesce(component, vertex) as component, kind, logged_at as happened_at, title as name,
    new_title as new_name, log_id, log_action, entity_id as account_id, old_groups, new_groups as groups,
    group_expiries, block_flags, block_id, total, until, is_end_unknown, user_id, user_text, fingerprint
from {{ ref('int_log_events') }}
left join {{ ref('int_components') }} using (vertex)
where entity = 'user' and reason is null

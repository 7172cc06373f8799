-- One row per event that the page walk undoes, with its component.
select
    wiki_db, component, kind, logged_at as happened_at, namespace, title, new_namespace, new_title, log_id,
    entity_id as page_key, coalesce(summary_revision_id, revision_id) as revision_id,
    until, last_id, since, first_id, total, log_action = 'move_redir' as over_redirect,
    user_id, user_text, fingerprint,
    case log_type when 'summary' then 'move-revision' when 'hidden-entry' then log_type end as inferred_from
from {{ ref('int_log_events') }}
inner join {{ ref('int_title_scope') }} using (vertex)
where entity = 'page' and reason is null and log_type <> 'protect'

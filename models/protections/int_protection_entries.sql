-- One row per usable entry of the protection log. The oldest logs have no ids.
{{ config(materialized='ephemeral') }}

select
    wiki_db, log_id, coalesce(log_id, fingerprint) as entry, kind, logged_at, namespace, title, vertex, new_namespace,
    new_title, entity_id, restrictions, user_id, user_text, comment
from {{ ref('int_log_events') }}
where log_type = 'protect' and reason is null

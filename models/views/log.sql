-- One row per log entry that is not hidden, of any type. The performer has the name of today.
{{ config(alias='mwhistory_log') }}

select
    wiki_db, log_id, log_type, log_action, cast(log_timestamp as timestamp) as logged_at, user_id, user_text, kind,
    log_namespace as namespace, log_title as title, log_comment as reason
from ({{ with_kind(latest('mediawiki_log')) }})

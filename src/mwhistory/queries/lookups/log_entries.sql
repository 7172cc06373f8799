-- One row per log entry that is not hidden. A snapshot of an earlier release has only those that gave a state.
{% set of_states %}(
    select
        wiki_db, source_log_id as log_id, caused_by_event_type as log_type, null::varchar as log_action,
        start_timestamp as log_timestamp, caused_by_user_id as user_id, caused_by_user_text as user_text,
        coalesce(page_namespace_historical, 2) as log_namespace, null::varchar as log_params,
        coalesce(page_title_historical, replace(user_text_historical, ' ', '_')) as log_title,
        source_log_comment as log_comment
    from (from mediawiki_page_history union all by name from mediawiki_user_history)
    where inferred_from is null and source_log_id is not null
){% endset %}
select
    wiki_db, log_id, log_type, log_action, log_timestamp::timestamp as happened_at, log_namespace, log_title,
    log_comment, log_params, user_text, coalesce(kind, 'hidden') as kind,
    {{ user_key('user_id', 'user_text') }} as user_key
from ({{ with_kind('mediawiki_log' if 'mediawiki_log' in parts else of_states) }})

-- One row per account, as it is today.
select distinct wiki_db, user_id as user_key, user_text, user_groups as groups, {{ editor_kind() }} as kind
from (
    select
        *, user_text as event_user_text, user_text as event_user_text_historical, false as event_user_is_anonymous,
        is_temporary as event_user_is_temporary, is_bot_by as event_user_is_bot_by,
        is_bot_by as event_user_is_bot_by_historical
    from mediawiki_user_history where caused_by_event_type = 'create'
)

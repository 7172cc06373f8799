-- One row per account as it is today.
select
    wiki_db, user_id, user_text, user_groups as groups, len(user_blocks) > 0 as is_blocked, is_temporary,
    len(is_bot_by) > 0 as is_bot, user_registration_timestamp::timestamp as registered_at,
    user_creation_timestamp::timestamp as created_at, user_first_edit_timestamp::timestamp as first_edit_at
from mediawiki_user_history
where caused_by_event_type = 'create'

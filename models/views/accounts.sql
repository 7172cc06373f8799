-- One row per account as it is today.
{{ config(alias='mwhistory_accounts') }}

select
    wiki_db, user_id, user_text, user_groups as groups,
    if(user_blocks is null, null, {{ list_length('user_blocks') }} > 0) as is_blocked, is_temporary,
    {{ is_named_a_bot('user_text') }} or if(is_bot_by is null, null, {{ list_length('is_bot_by') }} > 0) as is_bot,
    cast(user_registration_timestamp as timestamp) as registered_at,
    cast(user_creation_timestamp as timestamp) as created_at,
    cast(user_first_edit_timestamp as timestamp) as first_edit_at
from {{ latest('mediawiki_user_history') }}
where caused_by_event_type = 'create'

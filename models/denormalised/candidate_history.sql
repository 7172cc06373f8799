-- mediawiki_history before its check: one row per event, with its performer as they were then.
{{ config(materialized='table', meta={'slices': {'over': 'int_revisions', 'key': 'page_key'}}) }}

with matched as (
    {{ with_performers(ref('int_events'), ref('int_performer_states'), ref('int_performer_moments')) }}
),

events as (
    select
        *,
        performer_id is null and performer_text is not null as is_address,
        entity = 'revision' and performer_id is not null as is_counted
    from matched
)

select
    wiki_db,
    log_id as event_log_id,
    entity as event_entity,
    event_type,
    {{ to_timestamp_text('happened_at') }} as event_timestamp,
    comment as event_comment,
    performer_id as event_user_id,
    state.user_central_id as event_user_central_id,
    if(state is null, performer_text, state.user_text_historical) as event_user_text_historical,
    if(is_address, performer_text, state.user_text) as event_user_text,
    state.user_blocks_historical as event_user_blocks_historical,
    state.user_blocks as event_user_blocks,
    state.user_groups_historical as event_user_groups_historical,
    state.user_groups as event_user_groups,
    case
        when state is not null then state.user_is_bot_by_historical
        when entity <> 'page' then {{ is_bot_by('performer_text') }}
    end as event_user_is_bot_by_historical,
    state.user_is_bot_by as event_user_is_bot_by,
    state.user_is_created_by_self as event_user_is_created_by_self,
    state.user_is_created_by_system as event_user_is_created_by_system,
    state.user_is_created_by_peer as event_user_is_created_by_peer,
    if(performer_id is null and performer_text is null, null, is_address) as event_user_is_anonymous,
    if(is_address and event_type <> 'create', false, state.user_is_temporary) as event_user_is_temporary,
    if(is_address and event_type <> 'create', false, state.user_is_permanent) as event_user_is_permanent,
    is_address and contains(performer_text, '>') as event_user_is_cross_wiki,
    state.user_registration_timestamp as event_user_registration_timestamp,
    state.user_creation_timestamp as event_user_creation_timestamp,
    state.user_first_edit_timestamp as event_user_first_edit_timestamp,
    if(is_counted, earlier_revisions + 1, null) as event_user_revision_count,
    if(is_counted, happened_at - previous_revision_at, null) as event_user_seconds_since_previous_revision,
    page.*,
    account.*,
    revision.*
from events

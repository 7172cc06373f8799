-- mediawiki_user_history before its check: one row per account state.
{{ config(materialized='table', meta={'slices': {'over': 'int_user_walk', 'key': 'log_id'}}) }}

with known as (
    select
        walk.* except (groups, groups_today, blocks, blocks_today),
        if(has_rights_log and has_unknown_groups is null, walk.groups, null) as groups,
        if((has_rights_log or has_groups) and has_unknown_groups is null, groups_today, null) as groups_today,
        if(has_block_log or inferred_from = 'block-table', blocks, null) as blocks,
        if(has_block_log or has_blocks, blocks_today, null) as blocks_today,
        coalesce(creation_action, if(has_newusers_log, '', null)) as made_by
    from {{ ref('int_user_walk') }} as walk
    inner join {{ ref('candidate_coverage') }} using (wiki_db)
    left join {{ ref('int_unknown_groups') }} using (wiki_db, account_id)
    where row_kind = 'state'
),

states as (
    {{ with_causes('known') }}
)

select
    wiki_db,
    account_id as user_id,
    accounts.central_id as user_central_id,
    states.name as user_text_historical,
    accounts.name as user_text,
    states.groups as user_groups_historical,
    states.groups_today as user_groups,
    states.blocks as user_blocks_historical,
    states.blocks_today as user_blocks,
    {{ is_bot_by('states.name', 'states.groups') }} as is_bot_by_historical,
    {{ is_bot_by('accounts.name', 'states.groups_today') }} as is_bot_by,
    {{ to_timestamp_text('accounts.registered_at') }} as user_registration_timestamp,
    {{ to_timestamp_text('states.created_at') }} as user_creation_timestamp,
    {{ to_timestamp_text('accounts.first_edit_at') }} as user_first_edit_timestamp,
    states.made_by in ('create', 'newusers') as created_by_self,
    states.made_by = 'autocreate' as created_by_system,
    states.made_by in ('create2', 'byemail') as created_by_peer,
    false as is_anonymous,
    accounts.is_temporary,
    not accounts.is_temporary as is_permanent,
    {{ to_timestamp_text('states.start_at') }} as start_timestamp,
    {{ to_timestamp_text('states.end_at') }} as end_timestamp,
    states.event_type as caused_by_event_type,
    states.caused_by_user_id,
    states.caused_by_user_central_id,
    states.caused_by_user_text,
    states.caused_by_anonymous_user,
    states.caused_by_temporary_user,
    states.caused_by_permanent_user,
    case
        when states.has_block_end then coalesce({{ format_digits(timestamp_of('states.block_until')) }}, 'indefinite')
    end as caused_by_block_expiration,
    states.inferred_from,
    states.log_id as source_log_id,
    states.source_log_comment,
    states.source_log_params
from states
inner join {{ ref('int_accounts') }} as accounts using (wiki_db, account_id)

-- One row per event other than an edit that a figure counts.
with beginnings as (
    select
        wiki_db,
        case
            when event_entity = 'user' then
                if(user_is_created_by_self and user_is_temporary is not true, 'new_accounts', null)
            when {{ is_live_event() }} and page_is_redirect is not true then 'new_pages'
        end as figure,
        {{ counted_at() }}::timestamp as happened_at, page_namespace_historical as title_namespace,
        page_title_historical as title, user_text_historical as account, event_user_text_historical as performer,
        {{ editor_kind() }} as kind, page_namespace, page_namespace_is_content as is_content
    from mediawiki_history
    where event_entity <> 'revision' and event_type = 'create'
),

actions as (
    select
        wiki_db, if(caused_by_event_type = 'move', 'moves', 'deletions') as figure, start_timestamp, source_log_id,
        page_namespace_historical as title_namespace, page_title_historical as title, caused_by_user_id,
        if(figure = 'moves', lag(page_namespace_historical) over life, null) as former_namespace,
        if(figure = 'moves', lag(page_title_historical) over life, null) as former_title,
        caused_by_user_text_historical as performer, if(inferred_from is null, source_log_comment, null) as reason
    from page_states
    window life as (
        partition by wiki_db, page_key
        order by start_timestamp, end_timestamp nulls last, caused_by_event_type <> 'create', source_log_id
    )
    qualify caused_by_event_type in ('move', 'delete')
    union all by name
    select
        wiki_db, 'blocks' as figure, start_timestamp, source_log_id, user_text_historical as account, caused_by_user_id,
        caused_by_user_text_historical as performer, if(inferred_from is null, source_log_comment, null) as reason
    from user_states
    where
        caused_by_event_type = 'alterblocks' and len(user_blocks_historical) > 0
        and inferred_from is distinct from 'unblock'
),

counted as (
    from beginnings
    union all by name
    select * exclude (start_timestamp, caused_by_user_id), start_timestamp::timestamp as happened_at
    from actions
    left join (select wiki_db, user_key as caused_by_user_id, kind from account_kinds) using (wiki_db, caused_by_user_id)
)

select * replace (coalesce(kind, 'hidden') as kind), happened_at::date as day from counted
where figure is not null and happened_at is not null

-- One row per event other than an edit that a figure counts.
with events as (
    select
        *,
        {{ counted_at() }}::timestamp as happened_at,
        case
            when event_entity = 'user' and event_type = 'create' then
                if(user_is_created_by_self and user_is_temporary is not true, 'new_accounts', null)
            when event_type = 'create' then if({{ is_live_event() }} and page_is_redirect is not true, 'new_pages', null)
            when event_type = 'move' then 'moves'
            when event_type = 'delete' then 'deletions'
        end as figure
    from mediawiki_history
    where event_entity <> 'revision'
),

counted as (
    select
        wiki_db, figure, happened_at, page_namespace_historical as title_namespace, user_text_historical as account,
        page_title_historical as title, event_user_text_historical as performer,
        if(figure = 'new_pages', {{ editor_kind() }}, null) as who,
        if(figure = 'new_pages', page_namespace::varchar, null) as namespace,
        if(figure = 'new_pages', if(page_namespace_is_content, 'content', 'non_content'), null) as content
    from events
    union all by name
    select
        wiki_db, 'blocks' as figure, start_timestamp::timestamp as happened_at, user_text_historical as account,
        caused_by_user_text_historical as performer
    from user_states
    where
        caused_by_event_type = 'alterblocks' and len(user_blocks_historical) > 0
        and inferred_from is distinct from 'unblock'
)

select *, happened_at::date as day from counted
where figure is not null and happened_at is not null

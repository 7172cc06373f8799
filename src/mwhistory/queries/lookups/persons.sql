-- One row per account, and per editor without one, with all that they ever did.
with named as (
    select distinct wiki_db, user_id as user_key, user_text, user_groups as groups, {{ editor_kind() }} as kind
    from (
        select
            *, user_text as event_user_text, user_text as event_user_text_historical, false as event_user_is_anonymous,
            is_temporary as event_user_is_temporary, is_bot_by as event_user_is_bot_by,
            is_bot_by as event_user_is_bot_by_historical
        from user_states where caused_by_event_type = 'create'
    )
),

unnamed as (
    select wiki_db, user_key, max(editor) as user_text, max(kind) as kind from edits_by_time
    anti join named using (wiki_db, user_key)
    where editor is not null
    group by all
)

select * from (from named union all by name from unnamed)
left join ({{ person_totals('true') }}) using (wiki_db, user_key)

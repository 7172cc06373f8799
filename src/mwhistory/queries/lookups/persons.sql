-- One row per account, and per editor or performer without one, with all that they ever did.
with unnamed as (
    select wiki_db, user_key, max(editor) as user_text, max(kind) as kind
    from (
        select wiki_db, user_key, editor, kind from edits_by_time
        union all
        select wiki_db, user_key, user_text, kind from log_entries
    )
    anti join account_kinds using (wiki_db, user_key)
    where editor is not null
    group by all
)

select * from (from account_kinds union all by name from unnamed)
left join ({{ person_totals('true') }}) using (wiki_db, user_key)

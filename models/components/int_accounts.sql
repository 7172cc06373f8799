-- One row per account as it is today. Groups and blocks are null where the source lacks their table.
{{ config(materialized='table') }}

with wikis as (
    select * from {{ source('mediawiki', 'wiki') }}
),

-- Without a `user` table, an account is also known from the entry that tells of its creation.
only_in_log as (
    select
        events.wiki_db,
        events.entity_id as user_id,
        max_by(events.title, events.log_id) as user_name
    from {{ ref('int_log_events') }} as events
    left semi join wikis on events.wiki_db = wikis.wiki_db and not wikis.has_accounts
    left anti join {{ source('mediawiki', 'user') }} as users
        on events.wiki_db = users.wiki_db and events.entity_id = users.user_id
    where events.kind = 'create' and events.reason is null
    group by events.wiki_db, events.entity_id
),

users as (
    select wiki_db, user_id, user_name, user_registration, user_is_temp from {{ source('mediawiki', 'user') }}
    union all
    select wiki_db, user_id, user_name, null as user_registration, null as user_is_temp from only_in_log
),

first_edits as (
    select wiki_db, user_id, min(saved_at) as first_edit_at from {{ ref('int_revisions') }}
    where user_id is not null
    group by wiki_db, user_id
),

memberships as (
    select
        wiki_db,
        ug_user as user_id,
        sort_array(collect_set(struct(ug_group as name, {{ from_digits('ug_expiry') }} as until))) as memberships
    from {{ source('mediawiki', 'user_groups') }}
    group by wiki_db, ug_user
),

blocks as (
    select
        wiki_db,
        account_id as user_id,
        sort_array(collect_set(if(since is null, null, struct(since, until)))) as blocks,
        bool_or(hides_name) as is_hidden
    from {{ ref('stg_blocks') }}
    group by wiki_db, account_id
),

central_ids as (
    select lu_wiki as wiki_db, lu_local_id as user_id, max(nullif(lu_global_id, 0)) as central_id
    from {{ source('mediawiki', 'localuser') }}
    group by lu_wiki, lu_local_id
)

select
    wiki_db,
    user_id as account_id,
    user_name as name,
    central_id,
    snapshot_end,
    coalesce(user_is_temp, false) as is_temporary,
    {{ from_digits('user_registration') }} as registered_at,
    if(latest_only, null, first_edit_at) as first_edit_at,
    if(has_groups, coalesce(memberships, array()), null) as memberships,
    if(has_blocks, coalesce(blocks, array()), null) as blocks,
    {{ vertex("'user'", 2, 'user_name') }} as vertex
from users
inner join wikis using (wiki_db)
left join first_edits using (wiki_db, user_id)
left join memberships using (wiki_db, user_id)
left join blocks using (wiki_db, user_id)
left join central_ids using (wiki_db, user_id)
-- An account whose name is suppressed has no history.
where user_id > 0 and user_name <> '' and is_hidden is not true

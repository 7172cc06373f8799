-- One row per account as it is today. Groups and blocks are null where the source lacks their table.
{{ config(materialized='table') }}

with wikis as (
    select * from {{ source('mediawiki', 'wiki') }}
),

-- An account that `user` lacks is known from `actor`, or else from the entry that tells of its creation.
sightings as (
    select wiki_db, actor_user as user_id, actor_name as user_name, null as log_id, null as logged_at
    from {{ source('mediawiki', 'actor') }}
    where actor_user > 0
    union all
    select wiki_db, entity_id, title, log_id, logged_at from {{ ref('int_log_events') }}
    inner join wikis using (wiki_db)
    where kind = 'create' and reason is null and not has_accounts
),

users as (
    select wiki_db, user_id, user_name, user_registration, user_is_temp, not has_accounts as is_sighted
    from {{ source('mediawiki', 'user') }}
    inner join wikis using (wiki_db)
    union all
    select
        wiki_db,
        user_id,
        coalesce(max(if(log_id is null, user_name, null)), max_by(user_name, log_id)) as user_name,
        null as user_registration,
        null as user_is_temp,
        true as is_sighted
    from sightings
    anti join {{ source('mediawiki', 'user') }} using (wiki_db, user_id)
    group by wiki_db, user_id
),

creations as (
    select wiki_db, user_id, min(logged_at) as created_at from sightings
    where logged_at is not null
    group by wiki_db, user_id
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
        {{ sorted_set(struct_of('ug_group as name, ' ~ from_digits('ug_expiry') ~ ' as until')) }} as memberships
    from {{ source('mediawiki', 'user_groups') }}
    group by wiki_db, ug_user
),

blocks as (
    select
        wiki_db,
        account_id as user_id,
        {{ sorted_set('if(since is null, null, ' ~ struct_of('since, until') ~ ')') }} as blocks,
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
    -- Without the `user` table only the name tells. Before 2022, no name was reserved for temporary accounts.
    coalesce(
        user_is_temp,
        is_sighted and {{ matches('user_name', 'temporary_names') }}
        and coalesce(least(created_at, first_edit_at) >= 1640995200, true)
    ) as is_temporary,
    {{ from_digits('user_registration') }} as registered_at,
    if(latest_only, null, first_edit_at) as first_edit_at,
    if(has_groups, coalesce(memberships, {{ list_of() }}), null) as memberships,
    if(has_blocks, coalesce(blocks, {{ list_of() }}), null) as blocks,
    {{ vertex("'user'", 2, 'user_name') }} as vertex
from users
inner join wikis using (wiki_db)
left join creations using (wiki_db, user_id)
left join first_edits using (wiki_db, user_id)
left join memberships using (wiki_db, user_id)
left join blocks using (wiki_db, user_id)
left join central_ids using (wiki_db, user_id)
-- An account whose name is suppressed has no history.
where user_id > 0 and user_name <> '' and is_hidden is not true

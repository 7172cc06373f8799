-- One row per account as it is today. Groups and blocks are null where the source lacks their table.
{{ config(materialized='table') }}

with wikis as (
    select * from {{ source('mediawiki', 'wiki') }}
),

first_edits as (
    select wiki_db, user_id, min(saved_at) as first_edit_at, min(coalesce(arrived_at, saved_at)) as first_seen_at
    from {{ ref('int_revisions') }}
    left join {{ ref('int_late_revisions') }} using (wiki_db, revision_id)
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
    if(latest_only, null, first_seen_at) as first_seen_at,
    first_edits.user_id is not null as has_edits,
    if(has_groups, coalesce(memberships, {{ list_of() }}), null) as memberships,
    if(has_blocks, coalesce(blocks, {{ list_of() }}), null) as blocks,
    {{ vertex("'user'", 2, 'user_name') }} as vertex
from {{ ref('int_known_users') }}
inner join wikis using (wiki_db)
left join first_edits using (wiki_db, user_id)
left join memberships using (wiki_db, user_id)
left join blocks using (wiki_db, user_id)
left join central_ids using (wiki_db, user_id)
-- An account whose name is suppressed has no history.
where user_id > 0 and user_name <> '' and is_hidden is not true

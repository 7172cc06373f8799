-- One row per title, or account's name as its user page's title, that a visitor can read in the log or in the summary
-- of a live revision. `--public` shows no other past title or name. Those of hidden accounts have no row.
{{ config(materialized='table') }}

with events as (
    select events.* from {{ ref('int_log_events') }} as events
    anti join {{ ref('int_revisions') }} as revisions
        on
            events.wiki_db = revisions.wiki_db and events.summary_revision_id = revisions.revision_id
            and revisions.is_archived
    where log_type not in ('suppress', 'hidden-entry')
),

named as (
    select wiki_db, namespace, replace(title, ' ', '_') as title, summary_revision_id is null as is_logged from events
    union all
    select
        wiki_db, if(entity = 'user', 2, new_namespace) as namespace, replace(new_title, ' ', '_') as title,
        summary_revision_id is null as is_logged
    from events
    union all
    select wiki_db, pt_namespace, pt_title, true as is_logged from {{ source('mediawiki', 'protected_titles') }}
),

hiding_entries as (
    select *, {{ text_of('log_params') }} as params from {{ source('mediawiki', 'logging') }}
    where
        {{ is_hidden('log_deleted', 'text') }} and log_type <> 'suppress'
        or log_type = 'suppress' and log_action = 'delete'
),

hidden_targets as (
    select
        wiki_db,
        replace(
            coalesce(
                nullif(regexp_extract(params, '"4::target";s:[0-9]+:"(.*?)";', 1), ''), split_part(params, chr(10), 1)
            ),
            ' ', '_'
        ) as target
    from hiding_entries
    where log_type = 'move'
),

hidden as (
    select wiki_db, log_namespace as namespace, log_title as title from hiding_entries
    union
    select
        targets.wiki_db, coalesce(prefixes.namespace, 0) as namespace,
        if(prefixes.namespace is null, target, {{ without_prefix('target') }}) as title
    from hidden_targets as targets
    left join {{ source('mediawiki', 'prefix') }} as prefixes
        on targets.wiki_db = prefixes.wiki_db and {{ prefix_of('target') }} = prefix
),

accounts as (
    select wiki_db, user_id as account_id, user_name from {{ source('mediawiki', 'user') }}
    union all
    select wiki_db, actor_user, actor_name from {{ source('mediawiki', 'actor') }}
),

hidden_accounts as (
    select wiki_db, replace(user_name, ' ', '_') as name from accounts
    inner join {{ ref('stg_blocks') }} using (wiki_db, account_id)
    where hides_name
)

select
    named.wiki_db,
    cast(named.namespace as int) as namespace,
    named.title,
    -- Only such a title may name what is deleted.
    bool_or(is_logged) and count(hidden.title) + count(owners.title) = 0 as is_beyond_doubt
from (select *, if(namespace in (2, 3), split_part(title, '/', 1), null) as owner from named) as named
left join hidden on named.wiki_db = hidden.wiki_db and named.namespace = hidden.namespace and named.title = hidden.title
-- Hiding an account hides the entries about its user page. Some sources have no other sign of it.
left join hidden as owners on named.wiki_db = owners.wiki_db and owners.namespace = 2 and owner = owners.title
anti join hidden_accounts on named.wiki_db = hidden_accounts.wiki_db and owner = hidden_accounts.name
where named.title is not null
group by all

-- One row per title that was deleted or restored, with the deletions that no restore followed.
{{ config(materialized='table') }}

with entries as (
    select
        wiki_db,
        log_namespace,
        log_title,
        log_id,
        log_action = 'restore' as is_restore,
        {{ from_digits('log_timestamp') }} as logged_at
    from {{ source('mediawiki', 'logging') }}
    where log_type in ('delete', 'suppress') and log_action in ('delete', 'delete_redir', 'delete_redir2', 'restore')
),

followed as (
    select
        *,
        lead(is_restore) over (
            partition by log_title, log_namespace, wiki_db order by logged_at, log_id
        ) as was_restored
    from entries
)

select
    wiki_db,
    log_namespace as ar_namespace,
    log_title as ar_title,
    {{ sorted_set('if(is_restore or was_restored, null, logged_at)') }} as final_deletions,
    max(if(is_restore, logged_at, null)) as last_restored_at,
    max(if(is_restore, null, logged_at)) as last_deleted_at
from followed
group by all

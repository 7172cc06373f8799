-- One row per relevant log entry, and one without a log id for each hint of an entry that the log may lack:
-- an edit summary that tells of a move, a move of a user page, logged or not, that tells of a rename, and a hidden
-- entry that tells when a page in `archive` was deleted.
{{ config(materialized='table') }}

with summaries as (
    select *, count(*) over (partition by saved_at, wiki_db) as told from {{ ref('int_revisions') }}
    where
        (parent_id > 0 and text_bytes = previous_bytes or coalesce(parent_id, 0) <> coalesce(previous_id, 0))
        and comment like '%[[%]]%[[%]]%'
),

logged_moves as (
    select wiki_db, {{ from_digits('log_timestamp') }} as saved_at, count(*) as logged
    from {{ source('mediawiki', 'logging') }}
    where log_type = 'move'
    group by all
),

unlogged as (
    select summaries.*, {{ explode(list_of("'summary', 'user-page-move'")) }} as hint
    from summaries
    left join logged_moves using (wiki_db, saved_at)
    -- Where a second has as many logged moves as summaries, none is lost.
    where told > coalesce(logged, 0)
),

entries as (
    select
        *,
        {{ explode(
            "if(log_type = 'move' and log_namespace in (2, 3), " ~ list_of('false, true') ~ ', ' ~ list_of('false') ~ ')'
        ) }} as is_hint
    from {{ ref('stg_log_entries') }}
)

select
    wiki_db,
    if(is_hint, null, log_id) as log_id,
    if(is_hint, 'user-page-move', log_type) as log_type,
    * except (wiki_db, log_id, log_type, is_hint),
    null as summary_revision_id
from entries

union all

select
    wiki_db,
    null as log_id,
    hint as log_type,
    'move' as log_action,
    saved_at as logged_at,
    null as log_namespace,
    null as log_title,
    null as log_page,
    null as log_params,
    user_id,
    user_text,
    comment,
    false as is_target_hidden,
    false as are_params_hidden,
    null as fingerprint,
    revision_id as summary_revision_id
from unlogged
where hint = 'summary' or comment like '%[[%:%]]%[[%:%]]%'
union all
select
    wiki_db,
    null as log_id,
    'hidden-entry' as log_type,
    'delete' as log_action,
    {{ from_digits('log_timestamp') }} as logged_at,
    log_namespace,
    log_title,
    log_page,
    null as log_params,
    null as user_id,
    null as user_text,
    null as comment,
    false as is_target_hidden,
    true as are_params_hidden,
    null as fingerprint,
    null as summary_revision_id
from {{ source('mediawiki', 'logging') }}
semi join (
    select wiki_db, ar_namespace as log_namespace, ar_title as log_title from {{ source('mediawiki', 'archive') }}
) using (wiki_db, log_namespace, log_title)
where
    log_type = 'delete' and log_action in ('delete', 'delete_redir', 'delete_redir2')
    and {{ is_hidden('log_deleted', 'text') }}

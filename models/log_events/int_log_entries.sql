-- One row per relevant log entry, and one without a log id for each hint of an entry that the log may lack:
-- an edit summary that tells of a move, and a move of a user page that tells of a rename.
{{ config(materialized='table') }}

with entries as (
    select * from {{ ref('stg_log_entries') }}
),

summaries as (
    select * from {{ ref('int_revisions') }}
    where
        parent_id > 0
        and (text_bytes = previous_bytes or not parent_id <=> previous_id)
        and comment like '%[[%]]%[[%]]%'
),

logged_moves as (
    select
        wiki_db,
        logged_at,
        user_text
    from entries
    where log_type = 'move'
)

select
    *,
    null as summary_revision_id
from entries
union all
select
    wiki_db,
    null as log_id,
    'user-page-move' as log_type,
    * except (wiki_db, log_id, log_type),
    null as summary_revision_id
from entries
where log_type = 'move' and log_namespace in (2, 3)
union all
select
    summaries.wiki_db,
    null as log_id,
    'summary' as log_type,
    'move' as log_action,
    summaries.saved_at as logged_at,
    null as log_namespace,
    null as log_title,
    null as log_page,
    null as log_params,
    summaries.user_id,
    summaries.user_text,
    summaries.comment,
    false as is_target_hidden,
    false as are_params_hidden,
    null as fingerprint,
    summaries.revision_id as summary_revision_id
from summaries
left anti join logged_moves
    on
        summaries.wiki_db = logged_moves.wiki_db and summaries.saved_at = logged_moves.logged_at
        and summaries.user_text = logged_moves.user_text

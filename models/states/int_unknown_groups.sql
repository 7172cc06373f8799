-- One row per account that has groups, though neither today's table nor the log shows any. It did what only a group
-- may do. The installer's administrator is the usual one.
{{ config(materialized='ephemeral') }}

with regrouped as (
    select wiki_db, account_id from {{ ref('int_user_walk') }}
    where event_type = 'altergroups'
),

acts as (
    select wiki_db, user_id as account_id from {{ ref('int_log_events') }}
    inner join {{ ref('candidate_coverage') }} using (wiki_db)
    where not has_groups and (log_type in ('block', 'merge') or log_action in ('delete', 'restore', 'rights'))
)

select distinct wiki_db, account_id, true as has_unknown_groups from acts
anti join regrouped using (wiki_db, account_id)

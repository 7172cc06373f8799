-- One row per wiki and outcome: how many log entries were linked to a state, and why the others were not.
{{ config(materialized='table') }}

with mentions as (
    select wiki_db, log_id, true as is_entry, null as outcome from {{ ref('int_log_events') }}
    where log_type <> 'import'
    union all
    select wiki_db, log_id, false as is_entry, reason as outcome from {{ ref('candidate_errors') }}
    union all
    select wiki_db, source_log_id, false as is_entry, 'linked' as outcome from {{ ref('candidate_page_history') }}
    where inferred_from is null
    union all
    select wiki_db, source_log_id, false as is_entry, 'linked' as outcome from {{ ref('candidate_user_history') }}
    where inferred_from is null
    union all
    select wiki_db, log_id, false as is_entry, 'linked' as outcome from (
        select distinct wiki_db, {{ explode(list_of('source_log_id, ended_by_log_id')) }} as log_id
        from {{ ref('candidate_protection_history') }}
    )
),

entries as (
    select
        wiki_db,
        if(count(outcome) = 1 and count_if(is_entry) = 1, max(outcome), 'unaccounted') as outcome
    from (select /*+ repartition(log_id, wiki_db) */ * from mentions)
    where log_id is not null
    group by log_id, wiki_db
)

select
    wiki_db,
    outcome,
    count(*) as entries
from entries
group by wiki_db, outcome

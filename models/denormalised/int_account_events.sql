-- One row per account state, as an event.
{{ config(materialized='ephemeral') }}

select
    wiki_db,
    {{ from_timestamp_text('start_timestamp') }} as happened_at,
    source_log_id as sequence,
    user_id as subject_id,
    caused_by_user_id as performer_id,
    caused_by_user_text as performer_text,
    if(inferred_from is null, source_log_comment, null) as comment,
    source_log_id as log_id,
    'user' as entity,
    caused_by_event_type as event_type,
    {{ account_columns() }} as account
from {{ ref('candidate_user_history') }}

-- One row per account state that lasted, with the user_* columns of mediawiki_history in a struct.
select
    wiki_db,
    user_id as performer_id,
    -- An imported edit may be older than its account, and then gets the first state.
    if(caused_by_event_type = 'create', null, {{ from_timestamp_text('start_timestamp') }}) as start_at,
    {{ account_columns() }} as state
from {{ ref('candidate_user_history') }}
where caused_by_event_type = 'create' or end_timestamp is null or start_timestamp is distinct from end_timestamp

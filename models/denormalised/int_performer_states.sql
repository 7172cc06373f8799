-- One row per account state that lasted, with the user_* columns of mediawiki_history in a struct.
{{ config(materialized='ephemeral') }}

select
    wiki_db,
    user_id as performer_id,
    {{ from_timestamp_text('start_timestamp') }} as start_at,
    {{ account_columns() }} as state
from {{ ref('candidate_user_history') }}
where end_timestamp is null or start_timestamp is distinct from end_timestamp

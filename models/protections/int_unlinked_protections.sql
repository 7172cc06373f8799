-- One row per usable entry of the protection log that neither began a span nor ended one.
{{ config(materialized='ephemeral') }}

with lost as (
    select distinct wiki_db, log_id, 'no-page' as objection from {{ ref('int_protection_changes') }}
    where subject is null
)

select wiki_db, log_id, coalesce(objection, 'no-change') as objection
from {{ ref('int_protection_entries') }}
anti join ({{ linked_protection_entries() }}) using (wiki_db, log_id)
left join lost using (wiki_db, log_id)

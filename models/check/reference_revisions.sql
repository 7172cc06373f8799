-- One row per revision of the reference that has an id.
{{ config(materialized='ephemeral') }}

select * from {{ source('check', 'reference_history') }}
where event_entity = 'revision' and revision_id is not null

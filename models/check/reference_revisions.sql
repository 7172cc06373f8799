-- One row per baseline and revision in it that has an id.
{{ config(materialized='ephemeral') }}

select * from {{ source('check', 'reference_history') }}
semi join {{ source('check', 'baselines') }} using (reference_snapshot, wiki_db)
where event_entity = 'revision' and revision_id is not null

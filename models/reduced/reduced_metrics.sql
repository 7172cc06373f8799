-- One row per project, entity, type and metric. It is published too, as the next snapshot's reference.
{{ config(materialized='table') }}

{{ snapshot_metrics('mediawiki_history_reduced', ref('candidate_reduced')) }}

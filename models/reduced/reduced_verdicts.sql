-- One row per verdict on the reduced dataset. If one refuses, this model fails once it is written.
-- depends_on: {{ ref('history_verdicts') }}
{{ config(materialized='table', post_hook="{{ enforce_verdicts(['history_verdicts', 'reduced_verdicts']) }}") }}

with verdicts as (
    {{ growth_verdicts(ref('reduced_metrics'), ['mediawiki_history_reduced']) }}
)

{{ with_build('verdicts') }}

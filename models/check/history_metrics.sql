-- One row per dataset, wiki, entity, type and metric. It is published too, as the next snapshot's reference.
{{ config(materialized='table') }}

{{ snapshot_metrics('mediawiki_user_history', ref('candidate_user_history')) }}
union all
{{ snapshot_metrics('mediawiki_page_history', ref('candidate_page_history')) }}
union all
{{ snapshot_metrics('mediawiki_history', ref('candidate_history')) }}
union all
{{ snapshot_metrics('mediawiki_redirect_history', ref('candidate_redirect_history')) }}
union all
{{ snapshot_metrics('mediawiki_protection_history', ref('candidate_protection_history')) }}

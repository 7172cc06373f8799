-- One row per verdict on the snapshot that was built last. Building this model is what publishes that snapshot.
-- depends_on: {{ ref('public_names') }}, {{ ref('candidate_link_history') }}, {{ ref('candidate_log') }}
{{ config(materialized='view', post_hook="{{ publish({
    'mediawiki_user_history': 'candidate_user_history',
    'mediawiki_page_history': 'candidate_page_history',
    'mediawiki_history': 'candidate_history',
    'mediawiki_history_reduced': 'candidate_reduced',
    'mediawiki_history_errors': 'candidate_errors',
    'mediawiki_history_coverage': 'candidate_coverage',
    'mediawiki_redirect_history': 'candidate_redirect_history',
    'mediawiki_protection_history': 'candidate_protection_history',
    'mediawiki_revision_words': 'candidate_revision_words',
    'mediawiki_authorship': 'candidate_authorship',
    'mediawiki_link_history': 'candidate_link_history',
    'mediawiki_log': 'candidate_log',
    'public_names': 'public_names',
    'log_coverage': 'log_coverage',
    'history_metrics': 'history_metrics',
    'reduced_metrics': 'reduced_metrics',
    'history_verdicts': 'history_verdicts',
    'reduced_verdicts': 'reduced_verdicts',
}) }}") }}

select * from {{ ref('history_verdicts') }}
union all
-- After a refusal of the histories, the reduced dataset's verdicts are still those of an earlier build.
select * from {{ ref('reduced_verdicts') }}
where not exists (
    select 1 from {{ ref('history_verdicts') }}
    where refuses and accepted_reason is null
)

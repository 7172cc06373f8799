-- depends_on: {{ ref('snapshot_verdicts') }}
select * from {{ ref('candidate_revision_words') }}

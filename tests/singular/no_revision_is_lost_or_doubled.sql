{{ config(tags=['repeats_a_guard']) }}

{{ unmatched_revisions(ref('stg_revision_rows'), ref('candidate_history')) }}

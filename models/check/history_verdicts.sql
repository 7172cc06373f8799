-- One row per verdict on the histories. If one refuses, this model fails once it is written.
{{ config(materialized='table', post_hook="{{ enforce_verdicts(['history_verdicts']) }}") }}

with growth as (
    {{ growth_verdicts(ref('history_metrics'), [
        'mediawiki_user_history', 'mediawiki_page_history', 'mediawiki_history', 'mediawiki_redirect_history',
        'mediawiki_protection_history',
    ]) }}
),

verdicts as (
    select * from growth
    union all
    {{ guard_verdicts(ref('guard_load')) }}
    union all
    {{ guard_verdicts(ref('guard_losses'), baseline='reference_snapshot') }}
    union all
    {{ guard_verdicts(ref('guard_invariants')) }}
)

{{ with_build('verdicts') }}

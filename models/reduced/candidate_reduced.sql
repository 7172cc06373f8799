-- mediawiki_history_reduced before its check: one row per event, and one per digest.
-- depends_on: {{ ref('history_verdicts') }}
{{ config(
    materialized='table', pre_hook="{{ enforce_verdicts(['history_verdicts']) }}",
    meta={'slices': {'over': 'int_digested_edits', 'key': 'subject'}}
) }}

select * except (page_is_redirect) from ({{ reduced_events(in_slice('null')) }})
union all
select
    project,
    event_entity,
    event_type,
    event_timestamp,
    null as user_text,
    user_type,
    null as page_title,
    null as page_namespace,
    page_type,
    {{ list_of() }} as other_tags,
    text_bytes_diff,
    text_bytes_diff_abs,
    revisions,
    null as user_id,
    null as user_central_id,
    null as page_id
from {{ ref('int_digests') }}

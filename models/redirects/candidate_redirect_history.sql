-- mediawiki_redirect_history before its check: one row per span in which a page redirected to one target.
{{ config(materialized='table') }}

select
    wiki_db,
    page_id,
    artificial_id as page_artificial_id,
    cast(namespace as int) as target_namespace,
    title as target_title,
    fragment as target_fragment,
    interwiki as target_interwiki,
    {{ to_timestamp_text('start_at') }} as start_timestamp,
    {{ to_timestamp_text('end_at') }} as end_timestamp,
    if(revision_id > 0, revision_id, null) as revision_id,
    is_archived as revision_is_deleted_by_page_deletion,
    ended_by,
    inferred_from
from {{ ref('int_redirect_spans') }}

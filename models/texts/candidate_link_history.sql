-- mediawiki_link_history before its check: one row per span in which a page named a target.
{{ config(materialized='table') }}

select
    wiki_db,
    page_id,
    kind,
    namespace as target_namespace,
    title as target_title,
    revision_id as start_revision_id,
    {{ to_timestamp_text('start_at') }} as start_timestamp,
    end_revision_id,
    {{ to_timestamp_text('end_at') }} as end_timestamp,
    inferred_from
from {{ ref('int_text_rows') }}
where row_kind = 'link'

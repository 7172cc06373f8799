-- mediawiki_page_history before its check: one row per page state.
{{ config(materialized='table', meta={'slices': {'over': 'int_page_states', 'key': 'log_id'}}) }}

with states as (
    {{ with_causes(ref('int_page_states')) }}
)

select
    wiki_db,
    page_id,
    artificial_id as page_artificial_id,
    creation_timestamp as page_creation_timestamp,
    first_edit_timestamp as page_first_edit_timestamp,
    title as page_title_historical,
    title_today as page_title,
    cast(namespace as int) as page_namespace_historical,
    array_contains(content_namespaces, namespace) as page_namespace_is_content_historical,
    cast(namespace_today as int) as page_namespace,
    array_contains(content_namespaces, namespace_today) as page_namespace_is_content,
    is_redirect as page_is_redirect,
    is_deleted as page_is_deleted,
    {{ to_timestamp_text('start_at') }} as start_timestamp,
    {{ to_timestamp_text('end_at') }} as end_timestamp,
    event_type as caused_by_event_type,
    caused_by_user_id,
    caused_by_user_central_id,
    caused_by_user_text,
    caused_by_anonymous_user,
    if(event_type = 'create', null, caused_by_temporary_user) as caused_by_temporary_user,
    if(event_type = 'create', null, caused_by_permanent_user) as caused_by_permanent_user,
    inferred_from,
    log_id as source_log_id,
    if(is_suppressed, null, source_log_comment) as source_log_comment,
    if(is_suppressed, null, source_log_params) as source_log_params
from states
inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)

-- One row per revision, page state and account state, with each entity's columns of mediawiki_history in a struct.
{{ config(materialized='ephemeral') }}

select
    wiki_db,
    happened_at,
    sequence,
    subject_id,
    performer_id,
    performer_text,
    comment,
    null as log_id,
    'revision' as entity,
    'create' as event_type,
    page,
    null as account,
    revision
from {{ ref('int_revision_events') }}

union all

select
    wiki_db,
    {{ from_timestamp_text('start_timestamp') }} as happened_at,
    source_log_id as sequence,
    page_id as subject_id,
    caused_by_user_id,
    caused_by_user_text,
    -- An inferred state only borrows its log entry, whose comment is about something else.
    if(inferred_from is null, source_log_comment, null) as comment,
    source_log_id,
    'page' as entity,
    caused_by_event_type,
    {% call struct_of() %}
        page_id, page_artificial_id, page_title_historical, page_title, page_namespace_historical,
        page_namespace_is_content_historical, page_namespace, page_namespace_is_content, page_is_redirect,
        page_is_deleted, page_creation_timestamp, page_first_edit_timestamp,
        cast(null as bigint) as page_revision_count, cast(null as bigint) as page_seconds_since_previous_revision
    {% endcall %} as page,
    null as account,
    null as revision
from {{ ref('candidate_page_history') }}
where {{ in_slice('page_id') }}

union all

select
    wiki_db,
    {{ from_timestamp_text('start_timestamp') }} as happened_at,
    source_log_id as sequence,
    user_id as subject_id,
    caused_by_user_id,
    caused_by_user_text,
    if(inferred_from is null, source_log_comment, null) as comment,
    source_log_id,
    'user' as entity,
    caused_by_event_type,
    null as page,
    {{ account_columns() }} as account,
    null as revision
from {{ ref('candidate_user_history') }}
where {{ in_slice('user_id') }}

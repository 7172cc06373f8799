-- One row per revision, with its page's and its own columns of mediawiki_history.
{{ config(materialized='ephemeral') }}

select
    wiki_db,
    saved_at as happened_at,
    revision_id as sequence,
    page_key as subject_id,
    user_id as performer_id,
    user_text as performer_text,
    shown_comment as comment,
    {% call struct_of() %}
        if(page_key > 0, page_key, null) as page_id,
        artificial_id as page_artificial_id,
        title as page_title_historical,
        title_today as page_title,
        cast(namespace as int) as page_namespace_historical,
        array_contains(content_namespaces, namespace) as page_namespace_is_content_historical,
        cast(namespace_today as int) as page_namespace,
        array_contains(content_namespaces, namespace_today) as page_namespace_is_content,
        is_redirect as page_is_redirect,
        is_deleted as page_is_deleted,
        creation_timestamp as page_creation_timestamp,
        first_edit_timestamp as page_first_edit_timestamp,
        if(page_key > 0 and is_past_known, cast(position as bigint), null) as page_revision_count,
        if(page_key > 0, seconds_since_previous, null) as page_seconds_since_previous_revision
    {% endcall %} as page,
    {% call struct_of() %}
        if(revision_id > 0, revision_id, null) as revision_id,
        if(parent_id >= 0, parent_id, null) as revision_parent_id,
        is_minor as revision_minor_edit,
        {{ hidden_parts('hidden_bits') }} as revision_deleted_parts,
        if(has_suppressions or hidden_bits = 0, {{ is_hidden('hidden_bits', 'from_administrators') }}, null)
            as revision_deleted_parts_are_suppressed,
        -- A wiki shows the size of a live revision whose text is hidden, but not that of a deleted one.
        if(is_archived and {{ is_hidden('hidden_bits', 'text') }}, null, text_bytes) as revision_text_bytes,
        if(is_archived and {{ is_hidden('hidden_bits', 'text') }}, null, text_bytes_diff) as revision_text_bytes_diff,
        sha1 as revision_text_sha1,
        content_model as revision_content_model,
        coalesce(content_format, case content_model
            when 'wikitext' then 'text/x-wiki'
            when 'css' then 'text/css'
            when 'javascript' then 'text/javascript'
            when 'json' then 'application/json'
            when 'text' then 'text/plain'
        end) as revision_content_format,
        is_archived as revision_is_deleted_by_page_deletion,
        {{ to_timestamp_text('deleted_at') }} as revision_deleted_by_page_deletion_timestamp,
        seconds_to_revert is not null as revision_is_identity_reverted,
        if(reverting_revision_id > 0, reverting_revision_id, null) as revision_first_identity_reverting_revision_id,
        seconds_to_revert as revision_seconds_to_identity_revert,
        is_identity_revert as revision_is_identity_revert,
        coalesce(saved_at < created_at, false) as revision_is_from_before_page_creation,
        tags as revision_tags
    {% endcall %} as revision
from {{ ref('int_enriched_revisions') }}
inner join {{ source('mediawiki', 'wiki') }} using (wiki_db)

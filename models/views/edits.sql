-- One row per revision, with short names and real timestamps. A title and a name are those of the time.
{{ config(alias='mwhistory_edits') }}

select
    wiki_db, revision_id, cast(event_timestamp as timestamp) as saved_at, page_id,
    page_namespace_historical as namespace, page_title_historical as title, event_user_id as user_id,
    event_user_text_historical as user_text, {{ editor_kind() }} as kind, event_user_groups_historical as groups,
    event_comment as summary, revision_text_bytes as bytes, revision_text_bytes_diff as bytes_diff,
    revision_minor_edit as is_minor, {{ is_revert() }} as is_revert, {{ is_reverted() }} as is_reverted,
    revision_is_deleted_by_page_deletion as is_deleted, revision_tags as tags, {{ revert_method() }} as revert_method
from {{ latest_revisions() }}

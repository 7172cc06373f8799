-- One row per revision, with short names and real timestamps. A title and a name are those of the time.
select
    wiki_db, revision_id, event_timestamp::timestamp as saved_at, page_id, page_namespace_historical as namespace,
    page_title_historical as title, event_user_id as user_id, event_user_text_historical as user_text,
    {{ editor_kind() }} as kind, event_user_groups_historical as groups, event_comment as summary,
    revision_text_bytes as bytes, revision_text_bytes_diff as bytes_diff, revision_minor_edit as is_minor,
    revision_is_identity_revert as is_revert, revision_is_identity_reverted as is_reverted,
    revision_is_deleted_by_page_deletion as is_deleted, revision_tags as tags
from mediawiki_history
where event_entity = 'revision'

-- One row per revision. A page without an id, and an editor without an account, have a negative key.
select
    wiki_db,
    {{ page_key() }} as page_key,
    coalesce(event_user_id, -(hash(event_user_text) >> 1)::bigint) as user_key,
    event_timestamp::timestamp as saved_at,
    revision_id,
    coalesce(page_namespace, page_namespace_historical) as page_namespace,
    page_title,
    page_namespace_is_content as is_content,
    {{ editor_kind() }} as kind,
    revision_tags as tags,
    {{ editor_name() }} as editor,
    event_user_text_historical as editor_then,
    event_comment as summary,
    revision_text_bytes as size,
    revision_text_bytes_diff as size_change,
    revision_is_identity_revert as is_revert,
    revision_is_identity_reverted as is_reverted,
    revision_is_deleted_by_page_deletion as is_deleted
from mediawiki_history
where event_entity = 'revision'

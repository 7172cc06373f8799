-- One row per page as it is today, or as it was deleted.
select
    wiki_db, page_id, page_namespace as namespace, page_title as title, page_namespace_is_content as is_content,
    page_is_redirect as is_redirect, page_is_deleted as is_deleted, page_creation_timestamp::timestamp as created_at,
    page_first_edit_timestamp::timestamp as first_edit_at
from mediawiki_page_history
where caused_by_event_type = 'create'

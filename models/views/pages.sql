-- One row per page as it is today, or as it was deleted.
{{ config(alias='mwhistory_pages') }}

select
    wiki_db, page_id, page_namespace as namespace, page_title as title, page_namespace_is_content as is_content,
    page_is_redirect as is_redirect, page_is_deleted as is_deleted,
    cast(page_creation_timestamp as timestamp) as created_at,
    cast(page_first_edit_timestamp as timestamp) as first_edit_at
from {{ latest('mediawiki_page_history') }}
where caused_by_event_type = 'create'

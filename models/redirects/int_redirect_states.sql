-- One row per state of a page that may have been a redirect.
select
    wiki_db, page_key as component, start_at, end_at, event_type <> 'delete' as is_live, page_id, artificial_id,
    is_redirect, is_deleted
from {{ ref('int_page_states') }}
semi join {{ ref('int_redirect_pages') }} using (wiki_db, page_key)
where not is_suppressed

-- One row per live page from which the page walk starts, with its component.
select wiki_db, component, page_key, namespace, title, is_redirect
from {{ ref('int_page_titles') }}
inner join {{ ref('int_title_scope') }} using (vertex)
where is_live

-- One row per title that a page ever had, and per name that an account or an address did. A name has no namespace.
select distinct
    wiki_db, page_title_historical as text, page_namespace_historical as namespace,
    {{ page_key() }} as key
from mediawiki_page_history
where page_title_historical is not null
union all
select distinct wiki_db, user_text_historical, null, user_id from mediawiki_user_history
where user_text_historical is not null
union all
select distinct wiki_db, editor, null, user_key from all_revisions
where user_key < 0 and editor is not null

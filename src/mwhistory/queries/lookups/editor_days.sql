-- The live edits of a day, added up as far as no figure tells them apart.
select
    wiki_db, day, user_key, kind, page_namespace, is_content, is_revert, is_deleted, count(*) as edits,
    sum(size_change)::bigint as size_change
from edits_by_time
where not is_deleted
group by all

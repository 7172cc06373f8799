-- One row per editor, day and namespace, of live edits. What the wikistats_* models have too, they count alike.
select
    wiki_db, saved_at::date as day, kind as who, page_namespace::varchar as namespace,
    if(is_content, 'content', 'non_content') as content, user_key as editor, count(*) as edits,
    sum(size_change)::bigint as net_bytes, count_if(is_revert)::bigint as reverts
from edits_by_time
where not is_deleted
group by all

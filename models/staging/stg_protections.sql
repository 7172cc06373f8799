-- One row per action that is restricted today, on a page or on a title that has none. Some rows have lapsed.
{{ config(materialized='table') }}

with of_pages as (
    select
        wiki_db, pr_page as page_id, pr_type as action, pr_level as level,
        pr_type = 'edit' and pr_cascade > 0 as is_cascading, {{ from_digits('pr_expiry') }} as until
    from {{ source('mediawiki', 'page_restrictions') }}
),

-- Before 1.10 it lay in a column, as `edit=sysop:move=sysop`, or as one level for both.
of_the_column as (
    select wiki_db, page_id, page_restrictions, {{ explode(list_of("'edit', 'move'")) }} as action
    from {{ source('mediawiki', 'page') }}
    anti join of_pages using (wiki_db, page_id)
    where page_restrictions <> ''
),

restrictions as (
    select * from of_pages
    union all
    select
        wiki_db, page_id, action,
        if(
            contains(page_restrictions, '='),
            regexp_extract(page_restrictions, if(action = 'edit', 'edit=([^:]*)', 'move=([^:]*)'), 1),
            trim(page_restrictions)
        ) as level,
        false as is_cascading, null as until
    from of_the_column
)

select
    wiki_db, page_id as page_key, null as vertex, action, level, is_cascading, until, null as since, null as namespace,
    null as title
from restrictions
semi join {{ source('mediawiki', 'page') }} using (wiki_db, page_id)
where level <> ''
union all
select
    titles.wiki_db, null as page_key, {{ vertex("'page'", 'pt_namespace', 'pt_title') }} as vertex, 'create' as action,
    pt_create_perm as level, false as is_cascading, {{ from_digits('pt_expiry') }} as until,
    {{ from_digits('pt_timestamp') }} as since, pt_namespace as namespace, pt_title as title
from {{ source('mediawiki', 'protected_titles') }} as titles
anti join {{ source('mediawiki', 'page') }} as pages
    on titles.wiki_db = pages.wiki_db and pt_namespace = page_namespace and pt_title = page_title
where pt_create_perm <> ''

-- One row per live page that has a revision, and one per page and title in `archive`.
{{ config(materialized='table') }}

with first_revisions as (
    select
        revisions.*,
        -- A history that was cut short does not tell when its page began.
        coalesce(parents.is_missing, false) as is_orphan
    from {{ ref('int_revisions') }} as revisions
    left join {{ ref('int_distant_parents') }} as parents using (wiki_db, page_key, position)
    where revisions.position = 1
),

with_imports as (
    select distinct wiki_db, page_key, true as has_imports from {{ ref('int_revisions') }}
    semi join {{ ref('int_late_revisions') }} using (wiki_db, revision_id)
),

titles as (
    select
        pages.wiki_db,
        pages.page_id as page_key,
        pages.page_namespace as namespace,
        pages.page_title as title,
        true as is_live,
        pages.page_is_redirect as is_redirect,
        if(is_past_known and not is_orphan, {{ struct_of('saved_at, user_id, user_text') }}, null) as first_edit
    from {{ source('mediawiki', 'page') }} as pages
    inner join first_revisions on pages.wiki_db = first_revisions.wiki_db and pages.page_id = first_revisions.page_key
    where pages.page_title <> '' and pages.page_namespace is not null
    union all
    select distinct
        wiki_db,
        page_key,
        archived.namespace,
        archived.title,
        false as is_live,
        null as is_redirect,
        null as first_edit
    from {{ ref('int_revisions') }}
    where is_archived
)

select
    *,
    {{ vertex("'page'", 'namespace', 'title') }} as vertex
from titles
left join with_imports using (wiki_db, page_key)

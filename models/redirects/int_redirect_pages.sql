-- One row per page that is marked as a redirect, or that had a redirect's text saved or restored on it.
{{ config(materialized='table') }}

with restores as (
    select wiki_db, revision_id, page_key as restored_on from {{ ref('int_page_walk') }}
    where event_type = 'restore'
),

redirects as (
    select wiki_db, revision_id, page_key from {{ ref('int_saved_revisions') }}
    semi join {{ ref('int_redirect_texts') }} using (text_key)
)

select wiki_db, {{ explode(list_of('page_key, restored_on')) }} as page_key from redirects
left join restores using (wiki_db, revision_id)
union
select wiki_db, page_key from {{ ref('int_page_titles') }}
where is_redirect

-- One row per page that may have been a redirect: a redirect's text was saved on it, or made current by a restore.
{{ config(materialized='ephemeral') }}

with restores as (
    select wiki_db, revision_id, page_key as restored_on from {{ ref('int_page_walk') }}
    where event_type = 'restore'
),

texts as (
    select text_key from {{ ref('int_revision_redirects') }}
    where told.is_redirect
),

redirects as (
    select wiki_db, revision_id, page_key from {{ ref('int_revision_redirects') }}
    semi join texts using (text_key)
)

select distinct * from (
    select wiki_db, {{ explode(list_of('page_key, restored_on')) }} as page_key from redirects
    left join restores using (wiki_db, revision_id)
)

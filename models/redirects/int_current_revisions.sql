-- One row per revision that an edit, an import or a restore made current, on a page that may have redirected.
{{ config(materialized='ephemeral') }}
{% set columns %}
    revision_id, parent_id, saved_at, is_archived, is_past_known, is_hidden, is_tagged, text_bytes, text_key, told
{% endset %}

with restores as (
    select wiki_db, page_key, start_at, revision_id from {{ ref('int_page_walk') }}
    where event_type = 'restore'
),

revisions as (
    select
        wiki_db, page_key, coalesce(arrived_at, saved_at) as moment, if(arrived_at is null, 'edit', 'import') as cause,
        {{ columns }}
    from {{ ref('int_revision_redirects') }}
    union all
    select wiki_db, restores.page_key, start_at as moment, 'restore' as cause, {{ columns }}
    from {{ ref('int_revision_redirects') }}
    inner join restores using (wiki_db, revision_id)
)

select * from revisions
semi join {{ ref('int_redirect_pages') }} using (wiki_db, page_key)

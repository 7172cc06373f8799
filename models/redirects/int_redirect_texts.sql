-- One row per text that may be a redirect, with the best evidence that any revision with that text has.
{{ config(materialized='table') }}
{% set as_read = ['rt_namespace', 'rt_title', 'rt_fragment', 'rt_interwiki'] %}
{% set as_stated = ['rd_namespace', 'rd_title', "nullif(rd_fragment, '')", 'rd_interwiki'] %}

with targets_read as (
    select *, rt_rev_id as revision_id from {{ source('mediawiki', 'revision_targets') }}
    where rt_title is not null
),

targets_stated as (
    select
        pages.wiki_db, page_latest as revision_id, page_is_redirect, rd_namespace, rd_title, rd_fragment, rd_interwiki
    from {{ source('mediawiki', 'page') }} as pages
    left join {{ source('mediawiki', 'redirect') }} as targets on pages.wiki_db = targets.wiki_db and page_id = rd_from
    left join targets_read on pages.wiki_db = targets_read.wiki_db and page_latest = rt_rev_id
    where page_is_redirect or rt_title is not null
),

revisions as (
    select
        *,
        rd_title is null or rd_title = rt_title and rd_namespace = rt_namespace
        and coalesce(rd_interwiki, '') = coalesce(rt_interwiki, '') as is_read_alike,
        -- A text that is shorter than a link to the target is another one.
        coalesce(text_bytes > length(logged.title) + 4, true) as may_be_the_logged_redirect
    from {{ ref('int_saved_revisions') }}
    left join targets_read using (wiki_db, revision_id)
    left join targets_stated using (wiki_db, revision_id)
    left join {{ ref('int_logged_redirects') }} using (wiki_db, page_key, saved_at)
    where not is_hidden and (rt_title is not null or page_is_redirect or logged is not null or is_redirect_by_tag)
),

evidence as (
    select
        text_key,
        case
            when page_is_redirect and rt_title is not null and is_read_alike
                then {{ redirect_evidence('stated', target=as_read, source="'text'") }}
            when page_is_redirect and rd_title is not null
                then {{ redirect_evidence('stated', target=as_stated, source="'redirect-table'") }}
            when not page_is_redirect then {{ redirect_evidence('unmarked', 'false') }}
            when rt_title is not null then {{ redirect_evidence('text', target=as_read) }}
            when logged is not null and may_be_the_logged_redirect then logged
            when page_is_redirect then {{ redirect_evidence('redirect-flag') }}
            when is_redirect_by_tag then {{ redirect_evidence('tag') }}
        end as evidence
    from revisions
)

select text_key, min(evidence) as of_its_text from evidence
where evidence is not null
group by text_key

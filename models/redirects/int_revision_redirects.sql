-- One row per revision, with the page that it was saved on, and the best evidence of whether it is a redirect.
{{ config(materialized='table', meta={'sliced_by': {
    'int_revisions': 'revision_id', 'revision_targets': 'rt_rev_id', 'page': 'page_latest'
}, 'looks_up': {'redirect.rd_from': ['page.page_id']}}) }}

with origins as (
    select
        wiki_db, page_key, saved_on, start_at as arrived_at, true as has_other_origin,
        {{ explode(numbers_between('first_position', 'last_position')) }} as position
    from {{ ref('int_page_walk') }}
    where row_kind = 'origin'
),

revisions as (
    select
        wiki_db, revision_id, parent_id, saved_at, arrived_at, is_archived, is_past_known, text_bytes, content_model,
        if(has_other_origin, saved_on, page_key) as page_key,
        {{ is_hidden('hidden_bits', 'text') }} as is_hidden,
        -- Equal hashes under one model are equal texts.
        {{ hash_of("coalesce(sha1, cast(revision_id as string)), coalesce(content_model, 'wikitext'), wiki_db") }}
            as text_key,
        case
            when array_contains(tags, 'mw-new-redirect') or array_contains(tags, 'mw-changed-redirect-target') then true
            when array_contains(tags, 'mw-removed-redirect') then false
        end as is_redirect_by_tag
    from {{ ref('int_revisions') }}
    left join origins using (wiki_db, page_key, position)
),

today as (
    select pages.wiki_db, page_latest, page_is_redirect, rd_namespace, rd_title, rd_fragment, rd_interwiki
    from {{ source('mediawiki', 'page') }} as pages
    left join {{ source('mediawiki', 'redirect') }} as targets on pages.wiki_db = targets.wiki_db and page_id = rd_from
)

select
    revisions.* except (content_model, is_redirect_by_tag),
    is_redirect_by_tag is not null as is_tagged,
    case
        when is_hidden then null
        when rt_rev_id is not null
            then {{ told('text', 'rt_title is not null', 'rt_namespace', 'rt_title', 'rt_fragment', 'rt_interwiki') }}
        when not page_is_redirect then {{ told('redirect-table', 'false') }}
        when rd_title is not null
            then {{ told('redirect-table', 'true', 'rd_namespace', 'rd_title', 'rd_fragment', 'rd_interwiki') }}
        when text_bytes = 0 or content_model in ('json', 'text') then {{ told('content', 'false') }}
        -- A text that is shorter than a link to the target is another one.
        when logged.told is not null and coalesce(text_bytes > length(logged.told.title) + 4, true) then logged.told
        when page_is_redirect then {{ told('redirect-flag') }}
        when is_redirect_by_tag is not null then {{ told('tag', 'is_redirect_by_tag') }}
    end as told
from revisions
left join {{ source('mediawiki', 'revision_targets') }} as texts
    on revisions.wiki_db = texts.wiki_db and revision_id = rt_rev_id
left join today on revisions.wiki_db = today.wiki_db and revision_id = page_latest
left join {{ ref('int_logged_redirects') }} as logged
    on revisions.wiki_db = logged.wiki_db and revisions.page_key = logged.page_key and saved_at = logged.start_at

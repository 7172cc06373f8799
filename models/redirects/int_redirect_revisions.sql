-- One row per revision that came to a page that may have been a redirect, with the best evidence on its text.
-- The latest revision of a page that is marked as a redirect has one more row.
{{ config(materialized='table') }}

with restores as (
    select wiki_db, revision_id, page_key as restored_on, start_at, 'restore' as cause from {{ ref('int_page_walk') }}
    semi join {{ ref('int_redirect_pages') }} using (wiki_db, page_key)
    where event_type = 'restore'
    union all
    select wiki_db, page_latest, page_id, null as start_at, 'latest' as cause from {{ source('mediawiki', 'page') }}
    where page_is_redirect
),

arrivals as (
    select
        *, page_key as component, coalesce(arrived_at, saved_at) as moment,
        if(arrived_at is null, 'edit', 'import') as cause
    from {{ ref('int_saved_revisions') }} as revisions
    semi join {{ ref('int_redirect_pages') }} as pages
        on revisions.wiki_db = pages.wiki_db and revisions.page_key = pages.page_key
    union all
    select revisions.*, restored_on, coalesce(start_at, saved_at) as moment, cause
    from {{ ref('int_saved_revisions') }} as revisions
    inner join restores on revisions.wiki_db = restores.wiki_db and revisions.revision_id = restores.revision_id
),

read_texts as (
    select * from {{ source('mediawiki', 'revision_targets') }}
    where rt_rev_id in (select revision_id from arrivals)
),

judged as (
    select
        arrivals.*,
        case
            when is_hidden then null
            when of_its_text.source in ('text', 'redirect-table', 'unmarked') then of_its_text
            when rt_rev_id is not null then {{ redirect_evidence('text', 'false') }}
            when text_bytes = 0 or content_model in ('json', 'text') then {{ redirect_evidence('content', 'false') }}
            when of_its_text is not null then of_its_text
            when not is_redirect_by_tag then {{ redirect_evidence('tag', 'false') }}
        end as evidence
    from arrivals
    left join {{ ref('int_redirect_texts') }} using (text_key)
    left join read_texts on arrivals.wiki_db = read_texts.wiki_db and revision_id = rt_rev_id
)

select
    wiki_db, component, revision_id, moment, cause, saved_at, parent_id, text_key, text_bytes, is_hidden, is_archived,
    is_past_known, is_redirect_by_tag is not null as is_tagged, evidence.rank, evidence.source, evidence.is_redirect,
    evidence.namespace, evidence.title, evidence.fragment, evidence.interwiki
from judged

-- One row per row of `archive`, with the page that it is of, and its title as the wiki would read it today.
{{ config(materialized='table', meta={'slices': {'over': 'archive', 'key': 'ar_id // 1000000'}}) }}

with lives as (
    select
        archive.*,
        began_at,
        substr(time_and_title, 15) <> ar_title as began_elsewhere,
        coalesce(last_restored_at, 0) < saved_at as was_never_restored,
        case
            when coalesce(ar_page_id, 0) <= 0 or began_at > saved_at
                then {{ least_from('final_deletions', 'coalesce(deleted_not_before, saved_at)') }}
        end as life_ended_at
    from {{ ref('stg_archive') }} as archive
    left join {{ ref('stg_page_beginnings') }} using (wiki_db, ar_page_id)
),

identified as (
    select
        *,
        -- After a restart, MySQL before 8.0 gives the highest id anew if its page was deleted. The later page keeps it.
        was_never_restored and began_at > saved_at and (began_elsewhere or began_at > life_ended_at) as lost_its_id
    from lives
)

select
    identified.*,
    -- The oldest rows lack both ids. They get negative stand-ins, which no dataset shows.
    if(ar_rev_id > 0, ar_rev_id, {{ stand_in(['ar_id', 'ar_namespace', 'ar_title', 'saved_at']) }}) as revision_id,
    case
        when ar_page_id > 0 and lost_its_id is not true then ar_page_id
        else {{ stand_in(['nullif(ar_page_id, 0)', 'ar_namespace', 'ar_title', 'life_ended_at']) }}
    end as page_key,
    -- When a prefix becomes a namespace, MediaWiki's scripts leave `archive` as it is.
    coalesce(prefixes.namespace, ar_namespace, 0) as namespace,
    coalesce(if(prefixes.namespace is null, ar_title, {{ without_prefix('ar_title') }}), '') as title
from identified
left join {{ ref('stg_stranded_titles') }} as stranded
    on identified.wiki_db = stranded.wiki_db and identified.ar_title = stranded.title
left join {{ source('mediawiki', 'prefix') }} as prefixes
    on
        identified.wiki_db = prefixes.wiki_db
        and if(ar_namespace = 0 and stranded.title is null, {{ prefix_of('ar_title') }}, null) = prefixes.prefix

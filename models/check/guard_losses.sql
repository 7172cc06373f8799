-- Three rows per baseline and wiki: whether it vanished, and how many of its published revisions were lost or doubled.
-- Revisions are compared one by one, so that new ones mask nothing.
{{ config(materialized='table') }}
{% set latest = ref('candidate_history') %}
{% set previous %}(
    select * from {{ source('check', 'reference_history') }}
    semi join {{ source('check', 'baselines') }} using (reference_snapshot, wiki_db)
    where event_entity = 'revision' and revision_id is not null
){% endset %}

-- A source without `archive` loses the revisions of every page that was deleted since.
with deletions_without_archive as (
    select latest.* from {{ latest }} as latest
    semi join {{ source('mediawiki', 'wiki') }} as wikis
        on latest.wiki_db = wikis.wiki_db and not wikis.has_archive
    where latest.event_entity = 'page' and latest.event_type = 'delete'
),

lost as (
    select previous.reference_snapshot, previous.wiki_db, count(*) as lost_revisions
    from {{ previous }} as previous
    anti join {{ latest }} as latest on previous.wiki_db = latest.wiki_db and previous.revision_id = latest.revision_id
    anti join deletions_without_archive as deletions
        on
            previous.wiki_db = deletions.wiki_db and previous.page_namespace = deletions.page_namespace_historical
            and previous.page_title = deletions.page_title_historical
            and previous.event_timestamp <= deletions.event_timestamp
    group by all
),

-- A copy under a new id still has its original's time, size and hash.
doubled as (
    select baselines.reference_snapshot, latest.wiki_db, count(*) as doubled_revisions
    from {{ latest }} as latest
    inner join {{ source('check', 'baselines') }} as baselines on latest.wiki_db = baselines.wiki_db
    anti join {{ previous }} as previous
        on
            baselines.reference_snapshot = previous.reference_snapshot and latest.wiki_db = previous.wiki_db
            and latest.revision_id = previous.revision_id
    semi join {{ previous }} as originals
        on
            baselines.reference_snapshot = originals.reference_snapshot and latest.wiki_db = originals.wiki_db
            and latest.event_timestamp = originals.event_timestamp
            and latest.revision_text_bytes = originals.revision_text_bytes
            and latest.revision_text_sha1 is not distinct from originals.revision_text_sha1
    where latest.revision_id is not null
    group by all
),

sizes as (
    select reference_snapshot, wiki_db, count_if(event_entity = 'revision') as revisions
    from {{ source('check', 'reference_history') }}
    group by all
),

with_rows as (
    select distinct wiki_db, true as has_rows from {{ ref('history_metrics') }}
    where metric = 'count_denorm_event'
),

losses as (
    select
        reference_snapshot, wiki_db, coalesce(revisions, 0) as revisions, lost_revisions, doubled_revisions,
        cast(revisions is not null and has_rows is null as bigint) as wiki_vanished
    from {{ source('check', 'baselines') }}
    left join sizes using (reference_snapshot, wiki_db)
    left join with_rows using (wiki_db)
    left join lost using (reference_snapshot, wiki_db)
    left join doubled using (reference_snapshot, wiki_db)
)

select
    reference_snapshot,
    'mediawiki_history' as dataset,
    'guard' as check_name,
    wiki_db,
    metric,
    if(metric = 'wiki_vanished', null, revisions) as previous_value,
    coalesce(times, 0) as new_value,
    coalesce(times, 0) > if(metric = 'wiki_vanished', 0, revisions * {{ var('max_lost_revisions') }}) as is_error
from losses
    unpivot include nulls (times for metric in (wiki_vanished, lost_revisions, doubled_revisions))

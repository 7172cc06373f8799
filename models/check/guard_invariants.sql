-- One row per wiki and invariant, with the number of times that it is broken.
{{ config(materialized='table') }}

{% set pages, users = ref('candidate_page_history'), ref('candidate_user_history') %}
{% set redirects, protections = ref('candidate_redirect_history'), ref('candidate_protection_history') %}
{% set words, texts = ref('candidate_revision_words'), ref('int_text_evidence') %}
{% set page_ids = ['page_id', 'page_artificial_id'] %}
{% set is_held = "caused_by_event_type <> 'delete' and page_title_historical is not null" %}
{% set title = ['page_namespace_historical', 'page_title_historical'] %}
{% set is_dated %}
    start_timestamp is not null and page_title is not null
    and (end_timestamp is not null or ended_by is distinct from 'unknown')
{% endset %}
{% set spans %}
    select 'redirects_outside_a_life' as metric, wiki_db, page_id, page_artificial_id, start_timestamp, end_timestamp
    from {{ redirects }}
    union all
    select 'protections_outside_a_life', wiki_db, page_id, page_artificial_id, start_timestamp, end_timestamp
    from {{ protections }}
{% endset %}

with revision_counts as (
    select wiki_db, missing as revisions_missing, surplus as revisions_duplicated
    from ({{ unmatched_revisions(ref('int_revisions'), ref('candidate_history')) }})
),

open_redirects as (
    select distinct wiki_db, page_id, true as has_open_span from {{ redirects }}
    where end_timestamp is null and page_id is not null
),

breaches as (
    select wiki_db, 'redirects_against_the_source' as metric, 1 as times from {{ pages }}
    left join open_redirects using (wiki_db, page_id)
    where end_timestamp is null and {{ is_held }} and page_is_redirect <> coalesce(has_open_span, false)
    union all
    select wiki_db, 'overlapping_user_states' as metric, 1 as times from ({{ overlapping_states(users, ['user_id']) }})
    union all
    select wiki_db, 'users_sharing_a_name' as metric, 1 as times
    from ({{ overlapping_states(users, ['user_text_historical'], 'user_text_historical is not null') }})
    union all
    select wiki_db, 'malformed_user_histories' as metric, 1 as times from ({{ malformed_lives(users, ['user_id']) }})
    union all
    select wiki_db, 'overlapping_page_states' as metric, 1 as times from ({{ overlapping_states(pages, page_ids) }})
    union all
    select wiki_db, 'pages_sharing_a_title' as metric, 1 as times
    from ({{ overlapping_states(pages, title, is_held) }})
    union all
    select wiki_db, 'malformed_page_histories' as metric, 1 as times from ({{ malformed_lives(pages, page_ids) }})
    union all
    select wiki_db, 'overlapping_redirects' as metric, 1 as times from ({{ overlapping_states(redirects, page_ids) }})
    union all
    select wiki_db, 'overlapping_protections' as metric, 1 as times
    from ({{ overlapping_states(protections, page_ids + ['page_namespace', 'page_title', 'action'], is_dated) }})
    union all
    select wiki_db, metric, 1 as times from ({{ spans_outside_a_life(spans, pages) }})
    union all
    select wiki_db, 'words_unbalanced' as metric, 1 as times from ({{ unbalanced_words(words, texts) }})
    union all
    select wiki_db, 'runs_against_the_text' as metric, 1 as times
    from ({{ runs_against_the_text(ref('candidate_authorship'), words, texts) }})
    union all
    select wiki_db, metric, times from revision_counts
        unpivot (times for metric in (revisions_missing, revisions_duplicated))
    union all
    select wiki_db, 'log_entries_unaccounted' as metric, entries as times from {{ ref('log_coverage') }}
    where outcome = 'unaccounted'
    union all
    select
        wiki_db,
        'states_without_one_event' as metric,
        abs(sum(if(dataset = 'mediawiki_history', value, -value))) as times
    from {{ ref('history_metrics') }}
    where metric like 'count%event' and event_entity in ('page', 'user', 'pageHistory', 'userHistory')
    group by wiki_db
    -- An invariant that holds gets its row too.
    union all
    select
        wiki_db,
        {{ explode(list_of("
            'overlapping_user_states', 'users_sharing_a_name', 'malformed_user_histories', 'overlapping_page_states',
            'pages_sharing_a_title', 'malformed_page_histories', 'revisions_missing', 'revisions_duplicated',
            'log_entries_unaccounted', 'states_without_one_event', 'overlapping_redirects', 'overlapping_protections',
            'redirects_outside_a_life', 'protections_outside_a_life', 'redirects_against_the_source',
            'words_unbalanced', 'runs_against_the_text'
        ")) }} as metric,
        0 as times
    from {{ source('mediawiki', 'wiki') }}
)

select
    case
        when metric = 'words_unbalanced' then 'mediawiki_revision_words'
        when metric = 'runs_against_the_text' then 'mediawiki_authorship'
        when metric like '%redirects%' then 'mediawiki_redirect_history'
        when metric like '%protections%' then 'mediawiki_protection_history'
        when metric like '%user%' then 'mediawiki_user_history'
        when metric like '%page%' then 'mediawiki_page_history'
        else 'mediawiki_history'
    end as dataset,
    'invariant' as check_name,
    wiki_db,
    metric,
    null as previous_value,
    sum(times) as new_value,
    sum(times) > 0 as is_error
from breaches
group by wiki_db, metric

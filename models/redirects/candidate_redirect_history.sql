-- mediawiki_redirect_history before its check: one row per span in which a page redirected to one target.
{{ config(materialized='table', meta={'sliced_by': {
    'int_current_revisions': 'page_key', 'int_redirect_pages': 'page_key', 'int_page_walk': 'page_key',
    'int_page_titles': 'page_key',
}, 'looks_up': {
    'int_redirect_texts.text_key': ['int_current_revisions.text_key'], 'int_titles.vertex': ['int_page_titles.vertex']
}}) }}

with states as (
    select
        wiki_db, page_key, coalesce(start_at, 0) as start_at, end_at, event_type,
        {{ struct_of('page_id, artificial_id, is_deleted') }} as page
    from {{ ref('int_page_states') }}
    semi join {{ ref('int_redirect_pages') }} using (wiki_db, page_key)
    where not is_suppressed and coalesce(start_at < end_at, true)
),

moments as (
    select
        wiki_db, page_key, moment, step, null as page, null as is_live,
        {% call struct_of() %}
            stretch, cause, revision_id, is_archived, is_past_known, text_bytes, is_hidden, is_tagged, told
        {% endcall %} as revision
    from {{ ref('int_redirect_changes') }}
    union all
    select wiki_db, page_key, start_at, 0 as step, page, event_type <> 'delete' as is_live, null as revision from states
    union all
    -- The next state, if there is one, follows in the same second.
    select wiki_db, page_key, end_at, -1 as step, page, false as is_live, null as revision from states
    where end_at is not null
),

standing as (
    select
        wiki_db, page_key, moment,
        {{ last_known('page') }} over so_far as page,
        {{ last_known('is_live') }} over so_far as is_live,
        {{ last_known('revision') }} over so_far as revision,
        lead(moment) over (partition by page_key, wiki_db order by moment, step) as following
    from moments
    window so_far as (partition by page_key, wiki_db order by moment, step rows unbounded preceding)
),

seconds as (
    select
        *,
        revision.told,
        case
            when is_live is not true then 'delete'
            when revision.told is null then 'unknown-text'
            when not revision.told.is_redirect then 'no-redirect'
            else 'retarget'
        end as change
    from standing
    where following is distinct from moment
),

targets as (
    select
        *,
        -- Two targets that are not known are not taken for the same.
        if(change <> 'retarget', change, concat_ws(
            '|', told.namespace, told.interwiki, if(told.title = '', revision.stretch, 0), told.title, told.fragment
        )) as target,
        -- A small edit to or from a text that is not known may only have added a category, or a section.
        'unknown-text' in (change, lag(change) over in_order) and 'retarget' in (change, lag(change) over in_order)
        and not (revision.is_tagged or revision.is_hidden or lag(revision.is_hidden) over in_order)
        and coalesce(abs(revision.text_bytes - lag(revision.text_bytes) over in_order), 0) <= 100 as may_be_no_change
    from seconds
    window in_order as (partition by page_key, wiki_db order by moment)
),

spans as (
    select
        *,
        lead(moment) over in_order as end_at,
        lead(change) over in_order as ended_by,
        may_be_no_change or lead(may_be_no_change) over in_order as has_a_doubtful_bound
    from (select *, lag(target) over (partition by page_key, wiki_db order by moment) as target_before from targets)
    where target is distinct from target_before
    window in_order as (partition by page_key, wiki_db order by moment)
)

select
    wiki_db,
    page.page_id,
    page.artificial_id as page_artificial_id,
    cast(if(told.title || told.interwiki = '', null, told.namespace) as int) as target_namespace,
    if(told.title || told.interwiki = '', null, told.title) as target_title,
    nullif(told.fragment, '') as target_fragment,
    nullif(told.interwiki, '') as target_interwiki,
    {{ to_timestamp_text('moment') }} as start_timestamp,
    {{ to_timestamp_text('end_at') }} as end_timestamp,
    if(revision.revision_id > 0, revision.revision_id, null) as revision_id,
    revision.is_archived as revision_is_deleted_by_page_deletion,
    coalesce(ended_by, if(page.is_deleted, 'unknown', null)) as ended_by,
    case
        when not revision.is_past_known then 'latest-only'
        when revision.cause = 'import' then 'unlogged-import'
        else nullif(told.told_by, 'text')
    end as inferred_from
from spans
where change = 'retarget' and has_a_doubtful_bound is not true

-- mediawiki_history_errors before the check: one row per relevant log entry that gave no state or span,
-- and per page whose texts are too costly.
{{ config(materialized='table') }}

with unlinked as (
    select wiki_db, log_id, reason as objection from {{ ref('int_page_walk') }}
    where row_kind = 'unlinked'
    union all
    select wiki_db, log_id, reason as objection from {{ ref('int_user_walk') }}
    where row_kind = 'unlinked'
    union all
    select wiki_db, log_id, reason as objection from {{ ref('int_protection_spans') }}
    where row_kind = 'unlinked'
),

suppressed as (
    {{ suppressed_vertices() }}
),

entries as (
    select
        events.*,
        unlinked.objection,
        coalesce(sources.vertex, targets.vertex) is not null as is_suppressed
    from {{ ref('int_log_events') }} as events
    left join unlinked on events.wiki_db = unlinked.wiki_db and events.log_id = unlinked.log_id
    left join suppressed as sources on events.vertex = sources.vertex
    left join suppressed as targets on events.new_vertex = targets.vertex
    -- An import is only evidence: it gives no state of its own, and so no error either.
    where events.log_id is not null and events.log_type <> 'import' and coalesce(reason, objection) is not null
)

select
    wiki_db,
    entity as event_entity,
    coalesce(reason, objection) as reason,
    coalesce(if(reason = 'unparsable' and (is_suppressed or are_params_hidden), 'withheld', detail), case objection
        when 'duplicate' then 'the same event is logged already'
        when 'no-page' then 'no known page had this title at that time'
        when 'no-account' then 'no known account had this name at that time'
        when 'other-page-id' then 'the page that had this title has another id'
        when 'not-an-account' then 'the target is an account of another wiki'
        when 'no-change' then if(log_type = 'protect', 'it began no protection, and ended none', null)
        when 'files-only' then 'no revision was deleted, and the page stayed'
    end) as detail,
    log_id,
    log_type,
    log_action,
    {{ to_timestamp_text('logged_at') }} as log_timestamp,
    if(is_suppressed, null, cast(namespace as int)) as log_namespace,
    if(is_suppressed, null, replace(title, ' ', '_')) as log_title,
    if(is_suppressed, null, comment) as log_comment,
    if(is_suppressed or are_params_hidden, null, params) as log_params
from entries
union all
select
    wiki_db, 'page' as event_entity, 'too-costly' as reason,
    'page ' || cast(page_id as string) || ' has too many distinct words to tell their authors' as detail,
    null as log_id, null as log_type, null as log_action, null as log_timestamp, null as log_namespace,
    null as log_title, null as log_comment, null as log_params
from {{ ref('int_text_rows') }}
where row_kind = 'too-costly'

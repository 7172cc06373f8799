-- mediawiki_history_errors before the check: one row per relevant log entry that gave no state.
{{ config(materialized='table') }}

with unlinked as (
    select wiki_db, log_id, reason as conflict from {{ ref('int_page_walk') }}
    where row_kind = 'unlinked'
    union all
    select wiki_db, log_id, reason as conflict from {{ ref('int_user_walk') }}
    where row_kind = 'unlinked'
)

select
    wiki_db,
    entity as event_entity,
    coalesce(reason, conflict) as reason,
    coalesce(detail, case conflict
        when 'duplicate' then 'the same event is logged already'
        when 'no-page' then 'no known page had this title at that time'
        when 'no-account' then 'no known account had this name at that time'
        when 'other-page-id' then 'the page that had this title has another id'
        when 'title-taken' then 'another page had the target title at that time'
    end) as detail,
    log_id,
    log_type,
    log_action,
    {{ to_timestamp_text('logged_at') }} as log_timestamp,
    cast(namespace as int) as log_namespace,
    replace(title, ' ', '_') as log_title,
    comment as log_comment,
    if(are_params_hidden, null, params) as log_params
from {{ ref('int_log_events') }}
left join unlinked using (wiki_db, log_id)
where log_id is not null and coalesce(reason, conflict) is not null

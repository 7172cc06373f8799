-- mediawiki_protection_history before its check: one row per span in which one action was restricted.
{{ config(materialized='table') }}

with pages as (
    select distinct wiki_db, page_key, page_id, artificial_id, namespace_today, title_today, is_suppressed
    from {{ ref('int_protected_states') }}
),

located as (
    select *, {{ vertex("'page'", 'namespace', 'title') }} as vertex from {{ ref('int_protection_spans') }}
    where row_kind = 'span'
),

spans as (
    select *, coalesce(is_suppressed, is_title_suppressed, false) as is_withheld
    from located
    left join pages using (wiki_db, page_key)
    left join (select vertex, true as is_title_suppressed from ({{ suppressed_vertices() }})) using (vertex)
)

select
    spans.wiki_db,
    page_id,
    artificial_id as page_artificial_id,
    cast(if(is_withheld, null, coalesce(namespace_today, namespace)) as int) as page_namespace,
    if(is_withheld, null, coalesce(title_today, title)) as page_title,
    cast(if(is_withheld, null, namespace) as int) as page_namespace_historical,
    if(is_withheld, null, title) as page_title_historical,
    action,
    level,
    is_cascading,
    {{ to_timestamp_text('start_at') }} as start_timestamp,
    {{ to_timestamp_text('end_at') }} as end_timestamp,
    if(is_expiry_unknown, null, coalesce({{ format_digits(timestamp_of('until')) }}, 'indefinite')) as expiration,
    spans.user_id as caused_by_user_id,
    coalesce(performers.name, user_text) as caused_by_user_text,
    log_id as source_log_id,
    if(is_withheld, null, comment) as source_log_comment,
    ended_by,
    ended_by_log_id,
    inferred_from
from spans
left join {{ ref('int_accounts') }} as performers on spans.wiki_db = performers.wiki_db and spans.user_id = account_id

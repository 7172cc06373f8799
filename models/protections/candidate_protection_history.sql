-- mediawiki_protection_history before its check: one row per span in which one action was restricted.
{{ config(materialized='table') }}

with pages as (
    select distinct wiki_db, page_key, page_id, artificial_id, namespace_today, title_today, is_deleted, is_suppressed
    from {{ ref('int_protected_states') }}
),

spans as (
    select
        spans.*,
        page_id, artificial_id, namespace_today, title_today, is_deleted, snapshot_end,
        coalesce(is_suppressed, suppressed.vertex is not null) as is_withheld,
        least(following.start_at, gone_at) as replaced_at
    from {{ ref('int_checked_protections') }} as spans
    inner join {{ source('mediawiki', 'wiki') }} as wikis on spans.wiki_db = wikis.wiki_db
    left join pages on spans.wiki_db = pages.wiki_db and subject = page_key
    left join ({{ suppressed_vertices() }}) as suppressed on subject = suppressed.vertex
    where is_of_title or page_key is not null
),

ended as (
    select
        *,
        case
            when is_missed or is_expiry_unknown or is_deleted and replaced_at is null and until is null then 'unknown'
            when until < coalesce(replaced_at + 1, snapshot_end) then 'expiry'
            when replaced_at = following.start_at then if(following.kind = 'unprotect', 'unprotect', 'modify')
            when replaced_at is not null then if(is_of_title, 'create', 'delete')
        end as ended_by
    from spans
)

select
    ended.wiki_db,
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
    {{ to_timestamp_text("if(ended_by = 'expiry', greatest(until, start_at), replaced_at)") }} as end_timestamp,
    if(is_expiry_unknown, null, coalesce({{ format_digits(timestamp_of('until')) }}, 'indefinite')) as expiration,
    ended.user_id as caused_by_user_id,
    coalesce(performers.name, user_text) as caused_by_user_text,
    log_id as source_log_id,
    if(is_withheld, null, comment) as source_log_comment,
    ended_by,
    if(ended_by <> 'expiry' and replaced_at = following.start_at, following.log_id, null) as ended_by_log_id,
    inferred_from
from ended
left join {{ ref('int_accounts') }} as performers on ended.wiki_db = performers.wiki_db and ended.user_id = account_id

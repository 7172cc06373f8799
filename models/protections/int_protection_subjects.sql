-- One row per entry and page that it is about: its own, and for a moved protection also the redirect that was left.
{{ config(materialized='ephemeral') }}
{% set entries, states = ref('int_protection_entries'), ref('int_protected_states') %}
{% set columns %}
    entries.wiki_db, entry, logged_at, page_key, life, gone_at, step, start_at, states.namespace, states.title,
    page_id = entity_id as is_named, start_at = logged_at and states.log_id > entries.log_id as came_later
{% endset %}
{# An entry and its move are written in one request, but not always in one second. #}
{% set was_live %}
    start_at <= logged_at + if(kind = 'move-protection', 10, 0) and logged_at <= coalesce(end_at, logged_at)
{% endset %}

with candidates as (
    select {{ columns }}, false as is_redirect from {{ entries }} as entries
    inner join {{ states }} as states
        on entries.wiki_db = states.wiki_db and entries.namespace = states.namespace and entries.title = states.title
    where {{ was_live }}
    union all
    select {{ columns }}, false as is_redirect from {{ entries }} as entries
    inner join {{ states }} as states on entries.wiki_db = states.wiki_db and entity_id = page_id
    where {{ was_live }}
    union all
    select {{ columns }}, true as is_redirect from {{ entries }} as entries
    inner join {{ states }} as states
        on entries.wiki_db = states.wiki_db and new_namespace = states.namespace and new_title = states.title
    where inferred_from = 'move-conflict' and abs(start_at - logged_at) <= 10
),

ranked as (
    select
        *,
        row_number() over (
            partition by entry, wiki_db, is_redirect
            order by
                is_named is not true or is_redirect, came_later is true and not is_redirect, abs(start_at - logged_at),
                gone_at desc nulls first, page_key desc, step desc
        ) as place
    from candidates
)

select wiki_db, entry, is_redirect, page_key, life, gone_at, namespace, title, start_at from ranked
where place = 1

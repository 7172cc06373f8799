-- mediawiki_log before the check: one row per log entry of any type whose target is not hidden.
{{ config(materialized='table', meta={'slices': {'over': 'logging', 'key': 'log_id'}}) }}

{% set comment_ids %}
    select log_comment_id from {{ source('mediawiki', 'logging') }} where {{ in_slice('log_id') }}
{% endset %}

with shown as (
    select
        wiki_db, log_id, log_type, log_action, {{ from_digits('log_timestamp') }} as logged_at,
        log_namespace, log_title, if(log_type in ('block', 'rights'), {{ text_of('log_params') }}, null) as params,
        coalesce(log_deleted, 0) as hidden_bits, log_actor as actor_id, log_user as own_user_id,
        log_user_text as own_user_text, log_comment_id as comment_id, log_comment as own_comment
    from {{ source('mediawiki', 'logging') }}
    where {{ in_slice('log_id') }} and log_type <> 'suppress' and not {{ is_hidden('log_deleted', 'text') }}
),

entries as (
    {{ with_authorship('shown', comment_ids) }}
),

-- What would name a suppressed page: any entry on one of its titles, and a move or a merge to one.
suppressed_titles as (
    select wiki_db, namespace as log_namespace, title as log_title, true as is_title_withheld
    from {{ ref('int_log_events') }}
    where log_type = 'suppress'
    group by all
),

suppressed_entries as (
    select wiki_db, log_id, true as is_entry_withheld from {{ ref('int_page_states') }}
    where is_suppressed and inferred_from is null
    union
    select wiki_db, log_id, true as is_entry_withheld from {{ ref('int_log_events') }}
    where new_vertex in ({{ suppressed_vertices() }})
),

marked as (
    select *, coalesce(is_title_withheld, is_entry_withheld, false) as is_withheld from entries
    left join suppressed_titles using (wiki_db, log_namespace, log_title)
    left join suppressed_entries using (wiki_db, log_id)
)

select
    marked.wiki_db,
    log_id,
    log_type,
    log_action,
    {{ to_timestamp_text('logged_at') }} as log_timestamp,
    user_id,
    coalesce(performers.name, user_text) as user_text,
    cast(if(is_withheld, null, log_namespace) as int) as log_namespace,
    if(is_withheld, null, log_title) as log_title,
    if(is_withheld, null, comment) as log_comment,
    if(is_withheld or hidden_bits > 0, null, params) as log_params
from marked
left join {{ ref('int_accounts') }} as performers on marked.wiki_db = performers.wiki_db and user_id = account_id

-- One row per log entry that can change a page or an account, with hidden parts masked.
{{ config(materialized='table', meta={'slices': {'over': 'logging', 'key': 'log_id'}}) }}

{% set comment_ids %}
    select log_comment_id from {{ source('mediawiki', 'logging') }} where {{ in_slice('log_id') }}
{% endset %}

with relevant as (
    select
        wiki_db,
        log_id,
        log_type,
        log_action,
        {{ from_digits('log_timestamp') }} as logged_at,
        log_namespace,
        log_title,
        log_page,
        cast(log_params as binary) as log_params,
        -- Of the suppression log, only the fact that a page was deleted is used.
        if(log_type = 'suppress', 6, coalesce(log_deleted, 0)) as hidden_bits,
        log_actor as actor_id,
        log_user as own_user_id,
        log_user_text as own_user_text,
        log_comment_id as comment_id,
        log_comment as own_comment
    from {{ source('mediawiki', 'logging') }}
    where {{ in_slice('log_id') }} and (
        log_type in ('move', 'create', 'newusers', 'renameuser', 'rights', 'block', 'protect')
        or log_type = 'merge' and coalesce(log_action, 'merge') = 'merge'
        or log_type = 'delete'
        and coalesce(log_action, 'delete') in ('delete', 'delete_redir', 'delete_redir2', 'restore')
        or log_type = 'import' and log_action in ('upload', 'interwiki')
        or log_type = 'suppress' and log_action = 'delete'
    )
),

entries as (
    {{ with_authorship('relevant', comment_ids) }}
)

select
    wiki_db,
    if(log_type = 'suppress', null, log_id) as log_id,
    log_type,
    if({{ is_hidden('hidden_bits', 'text') }}, null, log_action) as log_action,
    logged_at,
    if({{ is_hidden('hidden_bits', 'text') }}, null, log_namespace) as log_namespace,
    if({{ is_hidden('hidden_bits', 'text') }}, null, log_title) as log_title,
    if({{ is_hidden('hidden_bits', 'text') }}, null, log_page) as log_page,
    if({{ is_hidden('hidden_bits', 'text') }}, null, log_params) as log_params,
    user_id,
    user_text,
    comment,
    {{ is_hidden('hidden_bits', 'text') }} as is_target_hidden,
    hidden_bits > 0 as are_params_hidden,
    {{ hash_of('log_type, log_action, logged_at, log_namespace, log_title, log_params, user_text, comment') }}
        as fingerprint
from entries

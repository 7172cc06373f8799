{# Adds to page or account states who caused them, and what their log entry said. #}
{% macro with_causes(states) -%}
    select
        states.*,
        states.user_id as caused_by_user_id,
        performers.central_id as caused_by_user_central_id,
        coalesce(performers.name, states.user_text) as caused_by_user_text,
        case
            when states.user_id is not null then false
            when states.user_text is not null then true
        end as caused_by_anonymous_user,
        if(states.user_id is null and states.user_text is not null, false, performers.is_temporary) as caused_by_temporary_user,
        if(states.user_id is null and states.user_text is not null, false, not performers.is_temporary) as caused_by_permanent_user,
        entries.comment as source_log_comment,
        if(entries.are_params_hidden, null, entries.params) as source_log_params
    from {{ states }} as states
    left join {{ ref('int_accounts') }} as performers
        on states.wiki_db = performers.wiki_db and states.user_id = performers.account_id
    left join (select * from {{ ref('int_log_events') }} where {{ in_slice('log_id') }}) as entries
        -- States without an entry get keys that match nothing, so that they do not gather in one task.
        on states.wiki_db = entries.wiki_db and coalesce(states.log_id, -abs(coalesce(states.start_at, 1))) = entries.log_id
    where {{ in_slice('states.log_id') }}
{%- endmacro %}

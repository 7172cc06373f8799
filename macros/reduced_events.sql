{# One row per dated event of a live page or of an account, in the reduced dataset's terms. #}
{% macro reduced_events(condition) -%}
    with events as (
        select
            *,
            coalesce(page_namespace, page_namespace_historical) as namespace,
            coalesce(page_namespace_is_content, page_namespace_is_content_historical) as is_content,
            {{ counted_at() }} as happened_at
        from {{ ref('candidate_history') }}
        where {{ is_live_event() }} and {{ condition }}
    )

    select /*+ broadcast(wikis, namespaces) */
        wikis.project,
        {{ as_entity('events.event_entity') }} as event_entity,
        {{ as_event_type('events.event_type') }} as event_type,
        events.happened_at as event_timestamp,
        {{ editor_name() }} as user_text,
        {{ as_level(editor_type()) }} as user_type,
        if(events.namespace = 0, '', coalesce(nullif(canonical_name, ''), cast(events.namespace as string)) || ':')
        || coalesce(events.page_title, events.page_title_historical) as page_title,
        events.page_namespace,
        if(events.is_content, {{ as_level("'content'") }}, {{ as_level("'non_content'") }}) as page_type,
        case
            when events.page_is_redirect then {{ list_of("'redirect'") }}
            when events.user_is_created_by_self then {{ list_of("'self_created'") }}
            else {{ list_of("''") }}
        end as other_tags,
        events.revision_text_bytes_diff as text_bytes_diff,
        abs(events.revision_text_bytes_diff) as text_bytes_diff_abs,
        cast(events.event_entity = 'revision' as bigint) as revisions,
        events.event_user_id as user_id,
        events.event_user_central_id as user_central_id,
        events.page_id,
        events.page_is_redirect
    from events
    left join {{ source('mediawiki', 'namespace') }} as namespaces
        on events.wiki_db = namespaces.wiki_db and events.namespace = namespaces.namespace
    inner join {{ source('mediawiki', 'wiki') }} as wikis on events.wiki_db = wikis.wiki_db
    where events.happened_at is not null and wikis.project is not null
{%- endmacro %}

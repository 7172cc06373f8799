{#
    Gives each event the `state` of its performer then, their `earlier_revisions` and the time of the previous one.

    Events and states are sorted into one stream per account, so a bot with many edits and many states costs one sort,
    where a range join would be quadratic.
#}
{% macro with_performers(events, states, moments) -%}
    {{ dialect(_performers_on_spark(events, states), _performers_on_duckdb(events, states, moments)) }}
{%- endmacro %}


{#
    Whole rows go through the sort, because joining them to its result would be another shuffle.
    Events without an account are spread evenly rather than gathered in one task.
#}
{% macro _performers_on_spark(events, states) -%}
    {%- set columns = ['performer_text', 'comment', 'log_id', 'entity', 'event_type', 'page', 'account', 'revision'] -%}
    select * from (
        select
            * except (state),
            count(if(entity = 'revision', 1, null)) over earlier as earlier_revisions,
            max(if(entity = 'revision', happened_at, null)) over earlier as previous_revision_at,
            last(state, true) over earlier as state
        from (
            select
                wiki_db, coalesce(performer_id, -1 - pmod(xxhash64(happened_at, sequence), 4096)) as stream, happened_at,
                true as is_event, sequence, performer_id, {{ columns | join(', ') }}, null as state
            from {{ events }}
            union all
            select wiki_db, performer_id, start_at, false, null, null, {{ 'null, ' * columns | length }}state
            from {{ states }}
        )
        -- The hash comes first, because a sort is fastest when its first key tells most rows apart.
        window earlier as (
            partition by xxhash64(stream, wiki_db), stream, wiki_db order by happened_at, is_event, sequence
            rows between unbounded preceding and 1 preceding
        )
    )
    where is_event
{%- endmacro %}


{# Only the keys go through the sort, which gives `moments`. Whole rows stream past those, and past the states in use. #}
{% macro _performers_on_duckdb(events, states, moments) -%}
    {%- set moments = '(select * from ' ~ moments ~ ' where ' ~ in_slice('subject_id') ~ ')' -%}
    select events.*, earlier_revisions, previous_revision_at, states.state
    from {{ events }} as events
    left join {{ moments }} as moments
        on events.performer_id = moments.performer_id and events.wiki_db = moments.wiki_db
        and events.happened_at is not distinct from moments.happened_at
        and events.sequence is not distinct from moments.sequence
        and events.subject_id is not distinct from moments.subject_id
        and (events.entity = 'revision') = moments.is_revision
    left join (select * from {{ states }} where performer_id in (select performer_id from {{ moments }})) as states
        on events.performer_id = states.performer_id and events.wiki_db = states.wiki_db
        and moments.start_at = coalesce(states.start_at, -1)
{%- endmacro %}

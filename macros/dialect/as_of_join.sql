{#
    Gives each event, as `state`, the latest state of its key that starts no later than it does.

    Events and states are sorted into one stream per key, so a bot with many edits and many states costs one sort,
    where a range join would be quadratic.
    `events` has wiki_db, the key, happened_at and sequence; `states` has wiki_db, the key, start_at and state.
    `earlier` names further aggregates, which are taken in the same pass over the rows before each event.
    They may read `entity`.
#}
{% macro as_of_join(events, states, key, columns, earlier) -%}
    {{ dialect(
        _as_of_on_spark(events, states, key, columns, earlier), _as_of_on_duckdb(events, states, key, columns, earlier)
    ) }}
{%- endmacro %}


{#
    Whole rows go through the sort, because joining them to its result would be another shuffle.
    Events without a key are spread evenly rather than gathered in one task.
#}
{% macro _as_of_on_spark(events, states, key, columns, earlier) -%}
    select * from (
        select
            * except (state),
            {% for name, aggregate in earlier.items() %}{{ aggregate }} over earlier as {{ name }}, {% endfor %}
            last(state, true) over earlier as state
        from (
            select
                wiki_db, coalesce({{ key }}, -1 - pmod(xxhash64(happened_at, sequence), 4096)) as stream, happened_at,
                true as is_event, sequence, {{ key }}, {{ columns | join(', ') }}, null as state
            from {{ events }}
            union all
            select wiki_db, {{ key }}, start_at, false, null, null, {{ 'null, ' * columns | length }}state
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


{# Only the keys go through the sort, which then fits in memory, and whole rows stream past its result. #}
{% macro _as_of_on_duckdb(events, states, key, columns, earlier) -%}
    select
        events.wiki_db, events.happened_at, events.sequence, events.{{ key }},
        {% for name in columns %}events.{{ name }}, {% endfor %}{{ earlier | join(', ') }}, states.state
    from {{ events }} as events
    left join (
        select
            wiki_db, {{ key }}, happened_at, sequence,
            {% for name, aggregate in earlier.items() %}{{ aggregate }} over earlier as {{ name }}, {% endfor %}
            max(start_at) over earlier as start_at
        from (
            select wiki_db, {{ key }}, happened_at, true as is_event, sequence, entity, null as start_at
            from {{ events }}
            where {{ key }} is not null
            union all
            select wiki_db, {{ key }}, start_at, false, null, null, coalesce(start_at, -1) from {{ states }}
        )
        window earlier as (
            partition by {{ key }}, wiki_db order by happened_at, is_event, sequence
            rows between unbounded preceding and 1 preceding
        )
        qualify is_event and (
            lag(is_event) over earlier is not true or lag(happened_at) over earlier is distinct from happened_at
            or lag(sequence) over earlier is distinct from sequence
        )
    ) as moments
        on events.{{ key }} = moments.{{ key }} and events.wiki_db = moments.wiki_db
        and events.happened_at is not distinct from moments.happened_at
        and events.sequence is not distinct from moments.sequence
    left join {{ states }} as states
        on events.{{ key }} = states.{{ key }} and events.wiki_db = states.wiki_db
        and moments.start_at = coalesce(states.start_at, -1)
{%- endmacro %}

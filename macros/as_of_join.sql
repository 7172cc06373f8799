{#
    Gives each event, as `state`, the latest state of its key that starts no later than it does.

    Events and states are sorted into one stream per key, so a bot with many edits and many states costs one sort,
    where a range join would be quadratic. Events without a key are spread evenly rather than gathered in one task.
    `events` has wiki_db, the key, happened_at and sequence; `states` has wiki_db, the key, start_at and state.
    `earlier` names further aggregates, which are taken in the same pass over the rows before each event.
#}
{% macro as_of_join(events, states, key, columns, earlier) -%}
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

{#
    Gives each event, as `state`, the latest state of its key that starts no later than it does.

    Events and states are sorted into one stream per key, so a bot with many edits and many states costs one sort,
    where a range join would be quadratic. Events without a key are spread evenly rather than gathered in one task.
    `events` has wiki_db, the key, happened_at and sequence; `states` has wiki_db, the key, start_at and state.
    Further windows can reuse the sort: partition by wiki_db, stream order by happened_at, is_event, sequence.
#}
{% macro as_of_join(events, states, key, columns) -%}
    select * from (
        select
            * except (state),
            last(state, true) over (
                partition by wiki_db, stream order by happened_at, is_event, sequence rows unbounded preceding
            ) as state
        from (
            select
                wiki_db, coalesce({{ key }}, -1 - pmod(xxhash64(happened_at, sequence), 65536)) as stream, happened_at,
                true as is_event, sequence, {{ key }}, {{ columns | join(', ') }}, null as state
            from {{ events }}
            union all
            select wiki_db, {{ key }}, start_at, false, null, null, {{ 'null, ' * columns | length }}state
            from {{ states }}
        )
    )
    where is_event
{%- endmacro %}

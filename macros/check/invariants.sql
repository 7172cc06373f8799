{# The states that begin before an earlier state of the same key has ended. States of no length overlap nothing. #}
{% macro overlapping_states(relation, key, condition='true') -%}
    select * from (
        select
            wiki_db, {{ key | join(', ') }}, start_timestamp,
            lag(coalesce(end_timestamp, 'never')) over (
                partition by wiki_db, {{ key | join(', ') }} order by start_timestamp, end_timestamp nulls last
            ) as previous_end
        from {{ relation }}
        where ({{ condition }}) and coalesce(start_timestamp, '') < coalesce(end_timestamp, 'never')
    )
    where previous_end > coalesce(start_timestamp, '')
{%- endmacro %}


{# The pages or accounts that lack a key, do not start with exactly one `create`, or have a state that runs backward. #}
{% macro malformed_lives(relation, key) -%}
    select wiki_db, {{ key | join(', ') }}
    from {{ relation }}
    group by all
    having
        coalesce({{ key | join(', ') }}) is null
        or count_if(caused_by_event_type = 'create') <> 1
        or bool_or(end_timestamp < start_timestamp)
{%- endmacro %}

{# The states that begin before an earlier state of the same key has ended. States of no length overlap nothing. #}
{% macro overlapping_states(relation, key, condition='true') -%}
    select * from (
        select
            wiki_db, {{ key | join(', ') }}, start_timestamp,
            lag(coalesce(end_timestamp, 'never')) over (
                partition by xxhash64({{ key | join(', ') }}, wiki_db), wiki_db, {{ key | join(', ') }} order by start_timestamp, end_timestamp nulls last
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


{# The revisions that the history has fewer or more times than the source, or more than once. #}
{% macro unmatched_revisions(source_rows, history) -%}
    select wiki_db, revision_id, sum(in_source) as in_source, sum(in_history) as in_history
    from (
        select wiki_db, if(revision_id > 0, revision_id, null) as revision_id, 1 as in_source, 0 as in_history
        from {{ source_rows }}
        union all
        select wiki_db, revision_id, 0, 1 from {{ history }}
        where event_entity = 'revision'
    )
    group by wiki_db, revision_id
    having sum(in_source) <> sum(in_history) or revision_id is not null and sum(in_history) > 1
{%- endmacro %}

{# The states that begin before an earlier state of the same key has ended. States of no length overlap nothing. #}
{% macro overlapping_states(relation, key, condition='true') -%}
    select * from (
        select
            wiki_db, {{ key | join(', ') }}, start_timestamp,
            lag(coalesce(end_timestamp, 'never')) over (
                partition by {{ hash_of(key | join(', ') ~ ', wiki_db') }}, wiki_db, {{ key | join(', ') }} order by start_timestamp, end_timestamp nulls last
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
        {{ key | join(' is null and ') }} is null
        or count_if(caused_by_event_type = 'create') <> 1
        or bool_or(end_timestamp < start_timestamp)
{%- endmacro %}


{#
    Per stretch of 32 revision ids where something is wrong: how many revisions of the source the history lacks, and how
    many rows it has beyond one for each. An id is one bit of its stretch, so that little is shuffled. Revisions without
    an id can only be counted.
#}
{% macro unmatched_revisions(source_rows, history) -%}
    select
        wiki_db,
        stretch * 32 as first_revision_id,
        if(stretch is null, greatest(source_rows - history_rows, 0), bit_count(source_bits & ~history_bits)) as missing,
        if(stretch is null, greatest(history_rows - source_rows, 0), history_rows - bit_count(source_bits & history_bits)) as surplus
    from (
        select
            wiki_db,
            {{ shift_right('revision_id', 5) }} as stretch,
            count_if(is_source) as source_rows,
            count_if(not is_source) as history_rows,
            bit_or(if(is_source, {{ one_bit('revision_id & 31') }}, 0)) as source_bits,
            bit_or(if(is_source, 0, {{ one_bit('revision_id & 31') }})) as history_bits
        from (
            select wiki_db, if(revision_id > 0, revision_id, null) as revision_id, true as is_source from {{ source_rows }}
            union all
            select wiki_db, revision_id, false from {{ history }}
            where event_entity = 'revision'
        )
        group by all
    )
    where source_rows <> history_rows or source_bits <> history_bits or history_rows > bit_count(history_bits) and stretch is not null
{%- endmacro %}


{# The spans of no known page, or that reach into a time when their page was not live. #}
{% macro spans_outside_a_life(spans, pages) -%}
    with dated as (
        select *, {{ page_key() }} as page_key from ({{ spans }})
        where start_timestamp is not null and (page_id is not null or page_artificial_id is not null)
    ),

    states as (
        select wiki_db, page_key, caused_by_event_type, start_timestamp, end_timestamp
        from (select *, {{ page_key() }} as page_key from {{ pages }})
        semi join dated using (wiki_db, page_key)
    ),

    gaps as (
        select
            wiki_db, page_key, if(caused_by_event_type = 'create', '', start_timestamp) as since,
            if(caused_by_event_type = 'create', start_timestamp, coalesce(end_timestamp, 'never')) as until
        from states
        where caused_by_event_type in ('create', 'delete')
        union all
        select wiki_db, page_key, max(coalesce(end_timestamp, 'never')), 'never' from states
        group by wiki_db, page_key
    )

    select wiki_db, metric from dated
    left join gaps using (wiki_db, page_key)
    where since is null or greatest(start_timestamp, since) < least(coalesce(end_timestamp, 'never'), coalesce(until, ''))
{%- endmacro %}

{# One row per wiki, entity, type and metric of a dataset. #}
{% macro snapshot_metrics(dataset, relation) -%}
    {%- set defined = metric_definitions()[dataset] -%}
    {%- set keys = defined['keys'] -%}
    {%- set sums = defined.get('sums', {}) -%}
    {%- set derived = defined.get('derived', {}) -%}
    {%- set names = defined.rows | list + sums | list + defined.distinct | list + derived | list -%}
    select '{{ dataset }}' as dataset, wiki_db, event_entity, event_type, metric, coalesce(value, 0) as value
    from (
        select *{% for name, value in derived.items() %}, {{ value }} as {{ name }}{% endfor %}
        from (
            select
                {% for name, condition in defined.rows.items() %}count_if({{ condition }}) as {{ name }}, {% endfor %}
                {% for name, value in sums.items() %}sum({{ value }}) as {{ name }}, {% endfor %}
                {{ keys[0] }} as wiki_db, {{ keys[1] }} as event_entity, {{ keys[2] }} as event_type
            from {{ relation }}
            group by all
        )
        left join ({{ _distinct_counts(relation, keys, defined.distinct) }})
            on group_hash = {{ hash_of('wiki_db, event_entity, event_type') }}
    )
    unpivot include nulls (value for metric in ({{ names | join(', ') }}))
{%- endmacro %}


{#
    Counts the distinct values of several columns in one narrow shuffle. Values go by hashes of at least 63 bits:
    among a billion of them, the chance that a count is one short is 5%, and no threshold is that fine.
#}
{% macro _distinct_counts(relation, keys, columns) -%}
    select
        {% for name in columns %}count_if(column_name = 'c{{ loop.index }}') as {{ name }}, {% endfor %}
        group_hash
    from (
        select distinct group_hash, column_name, value_hash
        from (
            select
                {% for value in columns.values() -%}
                    if({{ value }} is null, null, {{ hash_of(value) }}) as c{{ loop.index }},
                {% endfor -%}
                {{ hash_of(keys | join(', ')) }} as group_hash
            from {{ relation }}
            where {{ columns.values() | join(' is not null or ') }} is not null
        )
        unpivot (value_hash for column_name in ({% for _ in columns %}c{{ loop.index }}{{ ', ' if not loop.last }}{% endfor %}))
    )
    group by group_hash
{%- endmacro %}

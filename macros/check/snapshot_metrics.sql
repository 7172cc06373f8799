{# One row per wiki, entity, type and metric of a dataset. #}
{% macro snapshot_metrics(dataset, relation) -%}
    {%- set defined = metric_definitions()[dataset] -%}
    {%- set group = 'xxhash64(wiki_db, event_entity, event_type)' -%}
    {%- set sums = defined.get('sums', {}) -%}
    select '{{ dataset }}' as dataset, wiki_db, event_entity, event_type, metric, coalesce(value, 0) as value
    from (
        select
            {% for name, condition in defined.rows.items() %}count_if({{ condition }}) as {{ name }}, {% endfor %}
            {% for name, value in sums.items() %}sum({{ value }}) as {{ name }}, {% endfor %}
            {{ defined['keys'][0] }} as wiki_db, {{ defined['keys'][1] }} as event_entity, {{ defined['keys'][2] }} as event_type
        from {{ relation }}
        group by all
    )
    left join ({{ _distinct_counts(relation, defined['keys'], defined.distinct) }}) on group_hash = {{ group }}
    lateral view explode(map(
        {% for name, value in defined.get('derived', {}).items() %}'{{ name }}', {{ value }}, {% endfor %}
        {% for name in defined.rows | list + sums | list + defined.distinct | list -%}
            '{{ name }}', {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    )) as metric, value
{%- endmacro %}


{#
    Counts the distinct values of several columns in one narrow shuffle. Values go by their 64-bit hashes:
    among a billion of them, the chance that a count is one short is 3%, and no threshold is that fine.
#}
{% macro _distinct_counts(relation, keys, columns) -%}
    select
        {% for name in columns %}count_if(column_number = {{ loop.index0 }}) as {{ name }}, {% endfor %}
        group_hash
    from (
        select distinct group_hash, column_number, value_hash
        from (
            select
                xxhash64({{ keys | join(', ') }}) as group_hash,
                array(
                    {%- for value in columns.values() -%}
                        if({{ value }} is null, null, xxhash64({{ value }})){{ ', ' if not loop.last }}
                    {%- endfor -%}
                ) as hashes
            from {{ relation }}
            where {{ columns.values() | join(' is not null or ') }} is not null
        )
        lateral view posexplode(hashes) as column_number, value_hash
        where value_hash is not null
    )
    group by group_hash
{%- endmacro %}

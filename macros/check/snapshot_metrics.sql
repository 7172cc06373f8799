{# One row per wiki, entity, type and metric of a dataset. #}
{% macro snapshot_metrics(dataset, relation) -%}
    {%- set defined = metric_definitions()[dataset] -%}
    {%- set keys = 'wiki_db, event_entity, event_type' -%}
    {%- set totals = defined.rows | list + defined.get('sums', {}) | list -%}

    select '{{ dataset }}' as dataset, {{ keys }}, metric, coalesce(value, 0) as value
    from (
        select
            {{ keys }},
            {% for name in totals %}sum({{ name }}) as {{ name }}, {% endfor %}
            {% for name in defined.distinct %}count(distinct {{ name }}) as {{ name }}{{ ',' if not loop.last }} {% endfor %}
        -- Each distinct count multiplies the rows, so equal rows are folded first.
        from (
            select
                {{ defined['keys'][0] }} as wiki_db,
                {{ defined['keys'][1] }} as event_entity,
                {{ defined['keys'][2] }} as event_type,
                {% for name, value in defined.distinct.items() %}{{ value }} as {{ name }}, {% endfor %}
                {% for name, value in defined.get('sums', {}).items() %}sum({{ value }}) as {{ name }}, {% endfor %}
                {% for name, condition in defined.rows.items() %}count_if({{ condition }}) as {{ name }}{{ ',' if not loop.last }} {% endfor %}
            from {{ relation }}
            group by all
        )
        group by {{ keys }}
    )
    lateral view explode(map(
        {% for name, value in defined.get('derived', {}).items() %}'{{ name }}', {{ value }}, {% endfor %}
        {% for name in totals + defined.distinct | list %}'{{ name }}', {{ name }}{{ ',' if not loop.last }} {% endfor %}
    )) as metric, value
{%- endmacro %}

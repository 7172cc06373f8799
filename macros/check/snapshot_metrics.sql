{# One row per wiki, entity, type and metric of a dataset. #}
{% macro snapshot_metrics(dataset, relation) -%}
    {%- set defined = metric_definitions()[dataset] -%}
    {%- for distinct in defined.distinct -%}
        {%- set totals = {} -%}
        {%- if loop.first -%}
            {%- for name, condition in defined.rows.items() %}{% do totals.update({name: 'count_if(' ~ condition ~ ')'}) %}{% endfor -%}
            {%- for name, value in defined.get('sums', {}).items() %}{% do totals.update({name: 'sum(' ~ value ~ ')'}) %}{% endfor -%}
        {%- endif -%}
        {{ _one_pass(dataset, relation, defined['keys'], distinct, totals, defined.get('derived', {}) if loop.first else {}) }}
        {{ 'union all' if not loop.last }}
    {% endfor -%}
{%- endmacro %}


{# Each distinct count multiplies the rows, so those that are equal in all the counted columns are folded first. #}
{% macro _one_pass(dataset, relation, keys, distinct, totals, derived) -%}
    select '{{ dataset }}' as dataset, wiki_db, event_entity, event_type, metric, coalesce(value, 0) as value
    from (
        select
            {% for name in totals %}sum({{ name }}) as {{ name }}, {% endfor %}
            {% for name in distinct %}count(distinct {{ name }}) as {{ name }}, {% endfor %}
            wiki_db, event_entity, event_type
        from (
            select
                {% for name, value in distinct.items() | list + totals.items() | list %}{{ value }} as {{ name }}, {% endfor %}
                {{ keys[0] }} as wiki_db, {{ keys[1] }} as event_entity, {{ keys[2] }} as event_type
            from {{ relation }}
            {% if not totals -%}
                where {{ distinct.values() | join(' is not null or ') }} is not null
            {%- endif %}
            group by all
        )
        group by wiki_db, event_entity, event_type
    )
    lateral view explode(map(
        {% for name, value in derived.items() %}'{{ name }}', {{ value }}, {% endfor %}
        {% for name in totals | list + distinct | list %}'{{ name }}', {{ name }}{{ ',' if not loop.last }} {% endfor %}
    )) as metric, value
{%- endmacro %}

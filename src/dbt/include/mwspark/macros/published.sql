{#
    A table with one partition for each published snapshot, over the very files that were audited: no row is copied,
    and the model's query only gives the columns. Where nothing may be published, it is a view of that query.
#}
{% materialization published, adapter='mwspark' %}
    {% set locations = adapter.published_locations(model.name) %}
    {% set relation = this.incorporate(type='view' if locations is none else 'table') %}
    {% do drop_existing(relation) %}

    {% if locations is none %}
        {% call statement('main') %}
            create view {{ relation }} as
            select *, {{ text_literal(adapter.snapshot()) }} as snapshot from ({{ compiled_code }})
        {% endcall %}
    {% else %}
        {% call statement('main') %}
            create table {{ relation }} ({{ adapter.column_definitions(compiled_code) }}, snapshot string)
            using parquet partitioned by (snapshot) location {{ text_literal(adapter.begin_table(relation)) }}
        {% endcall %}
        {% if locations %}
            {% call statement('partitions') %}
                alter table {{ relation }} add
                {% for snapshot, location in locations.items() %}
                    partition (snapshot = {{ text_literal(snapshot) }}) location {{ text_literal(location) }}
                {% endfor %}
            {% endcall %}
        {% endif %}
    {% endif %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

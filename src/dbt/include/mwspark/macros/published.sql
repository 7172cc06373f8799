{#
    A table with one partition for each published snapshot, over the very files that were audited: no row is copied,
    and the model's query only gives the columns. Where nothing may be published, it is a view of that query.
#}
{% materialization published, adapter='mwspark' %}
    {% set locations = adapter.published_locations(model.name) %}
    {% set relation = this.incorporate(type='view' if locations is none else 'table') %}

    {% if locations is none %}
        {% do drop_existing(relation) %}
        {% call statement('main') %}
            create view {{ relation }} as
            select *, {{ text_literal(adapter.snapshot()) }} as snapshot from ({{ compiled_code }})
        {% endcall %}
    {% else %}
        {% set columns = adapter.column_definitions(compiled_code) ~ ', `snapshot` string' %}
        {% if load_cached_relation(relation) and adapter.column_definitions('select * from ' ~ relation) == columns %}
            {# Readers of the metastore never find the table missing. #}
            {% do repoint_partitions(relation, locations) %}
        {% else %}
            {% do drop_existing(relation) %}
            {% do run_query(
                'create table ' ~ relation ~ ' (' ~ columns ~ ') using parquet partitioned by (snapshot) '
                ~ 'location ' ~ text_literal(adapter.begin_table(relation))
            ) %}
        {% endif %}
        {% if locations %}
            {% call statement('partitions') %}
                alter table {{ relation }} add if not exists
                {% for snapshot, location in locations.items() %}
                    partition (snapshot = {{ text_literal(snapshot) }}) location {{ text_literal(location) }}
                {% endfor %}
            {% endcall %}
        {% endif %}
        {% do store_raw_result('main', message=locations | length ~ ' published', code='OK', rows_affected=0) %}
    {% endif %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}


{# Drops the partitions of withdrawn snapshots, and points that of a rebuilt one at its new files. #}
{% macro repoint_partitions(relation, locations) %}
    {% for row in run_query('show partitions ' ~ relation) %}
        {% set snapshot = row[0].partition('=')[2] %}
        {% set partition = 'partition (snapshot = ' ~ text_literal(snapshot) ~ ')' %}
        {% if snapshot not in locations %}
            {% do run_query('alter table ' ~ relation ~ ' drop ' ~ partition) %}
        {% elif snapshot == adapter.snapshot() %}
            {% set location = text_literal(locations[snapshot]) %}
            {% do run_query('alter table ' ~ relation ~ ' ' ~ partition ~ ' set location ' ~ location) %}
        {% endif %}
    {% endfor %}
{% endmacro %}

{% macro home_table() %}
    {% do home_begin() %}
    {% do home_write(this, compiled_code, model.language) %}
    {% do return(home_end('table')) %}
{% endmacro %}


{% macro home_write(relation, code, language='sql') %}
    {% set partition_by = home_names('partition_by') %}
    {% call noop_statement('main', 'OK') %}{{ code }}{% endcall %}
    {% if language == 'python' %}
        {% do adapter.write_python_table(relation, code, home_traits(), partition_by, model.config.meta) %}
    {% else %}
        {% do home_keep_contract(code) %}
        {% do adapter.write_table(relation, code, home_traits(), partition_by, model.config.meta, home_ephemerals()) %}
    {% endif %}
{% endmacro %}


{# The ephemeral models in this one. Their `meta` says which can be worked through in slices. #}
{% macro home_ephemerals() %}
    {% set ephemerals = [] %}
    {% for cte in model.extra_ctes %}
        {% set node = graph.nodes[cte.id] %}
        {% do ephemerals.append({'name': node.alias, 'cte': cte.sql, 'meta': node.config.meta}) %}
    {% endfor %}
    {% do return(ephemerals) %}
{% endmacro %}


{% materialization table, adapter='mwspark', supported_languages=['sql', 'python'] %}
    {{ return(home_table()) }}
{% endmaterialization %}


{% materialization table, adapter='mwduck', supported_languages=['sql', 'python'] %}
    {{ return(home_table()) }}
{% endmaterialization %}

{# As a post-hook, fails the model if a verdict refuses the snapshot. That stops `dbt run` too, which runs no tests. #}
{% macro enforce_verdicts(relations) %}
    {% if execute %}{% do adapter.enforce_verdicts(relations) %}{% endif %}
{% endmacro %}


{# Publishes the snapshot in one step. `parts` maps each part of the publication to the model that holds it. #}
{% macro publish(parts) %}
    {% if execute %}
        {% set relations = {} %}
        {% set lineage = {} %}
        {% for part, name in parts.items() %}
            {% set node = graph.nodes['model.' ~ project_name ~ '.' ~ name] %}
            {% do relations.update({part: ref(name) if name.endswith('_verdicts') else node.relation_name}) %}
            {% do _tables_behind(node, lineage) %}
        {% endfor %}
        {% do adapter.publish(relations, lineage) %}
    {% endif %}
{% endmacro %}


{# The nearest tables that a model's rows come from. On the way, `lineage` gets each table's own nearest tables. #}
{% macro _tables_behind(node, lineage) %}
    {% if node.relation_name in lineage %}{% do return([node.relation_name]) %}{% endif %}
    {% set tables = [] %}
    {% for parent in node.depends_on.nodes if parent.startswith('model.') %}
        {% do tables.extend(_tables_behind(graph.nodes[parent], lineage)) %}
    {% endfor %}
    {% if node.config.materialized != 'table' %}{% do return(tables) %}{% endif %}
    {% do lineage.update({node.relation_name: tables}) %}
    {% do return([node.relation_name]) %}
{% endmacro %}

{# As a post-hook, fails the model if a verdict refuses the snapshot. That stops `dbt run` too, which runs no tests. #}
{% macro enforce_verdicts(names) %}
    {% if execute %}
        {% do adapter.enforce_verdicts(_tables_of(names), _lineage_of(names)) %}
    {% endif %}
{% endmacro %}


{# Publishes the snapshot in one step. `parts` maps each part of the publication to the model that holds it. #}
{% macro publish(parts) %}
    {% if execute %}
        {% set tables = {} %}
        {% for part, table in zip(parts, _tables_of(parts.values())) %}{% do tables.update({part: table}) %}{% endfor %}
        {% set variables = {} %}
        {% for name in [
            'top_wikis', 'min_growth', 'max_growth', 'max_errors', 'small_slack', 'max_lost_revisions',
            'literal_reverts', 'giant_component_revisions'
        ] %}{% do variables.update({name: var(name)}) %}{% endfor %}
        {% do adapter.publish(tables, _lineage_of(parts.values()), variables) %}
        {% if not adapter.publishes() %}
            {% do log('note: Snapshot ' ~ adapter.snapshot() ~ ' was checked, and not published.', info=true) %}
        {% endif %}
    {% endif %}
{% endmacro %}


{# Under --defer, a model that this one names is where `ref` finds it. #}
{% macro _tables_of(names) %}
    {% set tables = [] %}
    {% for name in names %}
        {% set node = graph.nodes['model.mwhistory.' ~ name] %}
        {% set is_named = node.unique_id in model.depends_on.nodes %}
        {% do tables.append((ref(name).render() if is_named else node.relation_name) | lower) %}
    {% endfor %}
    {% do return(tables) %}
{% endmacro %}


{# Each table that these models' rows come from, with its own nearest tables. #}
{% macro _lineage_of(names) %}
    {% set lineage = {} %}
    {% for name in names %}{% do _tables_behind(graph.nodes['model.mwhistory.' ~ name], lineage) %}{% endfor %}
    {% do return(lineage) %}
{% endmacro %}


{% macro _tables_behind(node, lineage) %}
    {% set table = node.relation_name | lower %}
    {% if table in lineage %}{% do return([table]) %}{% endif %}
    {% set tables = [] %}
    {% for parent in node.depends_on.nodes if parent.startswith('model.') %}
        {% do tables.extend(_tables_behind(graph.nodes[parent], lineage)) %}
    {% endfor %}
    {% if node.config.materialized != 'table' %}{% do return(tables) %}{% endif %}
    {% do lineage.update({table: tables}) %}
    {% do return([table]) %}
{% endmacro %}

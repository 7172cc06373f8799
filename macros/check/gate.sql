{# As a post-hook, fails the model if a verdict refuses the snapshot. That stops `dbt run` too, which runs no tests. #}
{% macro enforce_verdicts(names) %}
    {% if execute %}
        {% do adapter.enforce_verdicts(_tables_of(names)) %}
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
        {% do variables.update({'bots': var('bots', [])}) %}
        {% do adapter.publish(tables, variables) %}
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

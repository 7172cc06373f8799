{# Runs the hooks around a materialization's own work. #}
{% macro home_begin() %}
    {% do run_hooks(pre_hooks, inside_transaction=false) if target.type == 'mwduck' %}
    {% do run_hooks(pre_hooks) %}
    {% if config.get('sql_header') %}{% do run_query(config.get('sql_header')) %}{% endif %}
{% endmacro %}


{% macro home_end(kind) %}
    {% do run_hooks(post_hooks) %}
    {% do run_hooks(post_hooks, inside_transaction=false) if target.type == 'mwduck' %}
    {% do return({'relations': [this.incorporate(type=kind)]}) %}
{% endmacro %}


{# What `persist_docs` asks to keep with the relation. #}
{% macro home_traits() %}
    {% set columns = {} %}
    {% for name, column in model.columns.items() if config.persist_column_docs() and column.description %}
        {% do columns.update({name: column.description}) %}
    {% endfor %}
    {% do return({
        'description': model.description if config.persist_relation_docs() else '', 'column_descriptions': columns,
        'is_incremental': config.get('materialized') == 'incremental', 'is_trial': not adapter.publishes(),
    }) %}
{% endmacro %}


{# A config that is a name or a list of names, as a list. #}
{% macro home_names(key) %}
    {% set given = config.get(key) or [] %}
    {% if given is mapping %}
        {% do exceptions.raise_compiler_error("Write " ~ key ~ " as a list of columns, such as ['wiki_db'].") %}
    {% endif %}
    {% do return([given] if given is string else given) %}
{% endmacro %}


{# Fails the model unless its query keeps its contract: the columns, their types, and the constraints on their rows. #}
{% macro home_keep_contract(sql) %}
    {% if not config.get('contract').enforced %}{% do return('') %}{% endif %}
    {% do get_assert_columns_equivalent(sql) %}
    {% set constraints = model.constraints | list %}
    {% for name, column in model.columns.items() %}
        {% for each in column.constraints %}{% do constraints.append(dict(each, columns=[name])) %}{% endfor %}
    {% endfor %}
    {% for each in constraints if config.get('materialized') != 'view' %}
        {% set columns = each.columns | join(', ') %}
        {% set has_null = each.columns | join(' is null or ') ~ ' is null' %}
        {% set breach = {
            'not_null': 'where ' ~ has_null,
            'check': 'where not (' ~ each.expression ~ ')',
            'unique': 'where not (' ~ has_null ~ ') group by ' ~ columns ~ ' having count(*) > 1',
            'primary_key': 'group by ' ~ columns ~ ' having count(*) > 1 or ' ~ has_null,
        }.get(each.type) %}
        {% if not breach %}
            {% do exceptions.warn('A ' ~ each.type ~ ' constraint is not enforced. Write it as a data test.') %}
        {% elif run_query('select 1 from (\n' ~ sql ~ '\n) ' ~ breach ~ ' limit 1') | length %}
            {% do exceptions.raise_database_error(
                'A row breaks the ' ~ each.type ~ ' constraint on ' ~ (each.expression or columns) ~ '.'
            ) %}
        {% endif %}
    {% endfor %}
{% endmacro %}

{# dbt's adapters paste a seed's values into SQL, or guess their types anew. This hands the engine the rows. #}
{% macro home_seed() %}
    {% do home_begin() %}
    {% set seed = adapter.register_seed(model) %}
    {% set types = config.get('column_types') or {} %}
    {% set sql %}
        select
            {% for name in seed.columns -%}
                {% set column = adapter.quote(name) -%}
                {{ 'cast(' ~ column ~ ' as ' ~ types[name] ~ ') as ' if name in types }}{{ column }}{{ ',' if not loop.last }}
            {% endfor %}
        from {{ seed.name }}
    {% endset %}
    {% do adapter.write_table(this, sql, home_traits(), home_names('partition_by')) %}
    {% do store_result('agate_table', response='OK', agate_table=load_agate_table()) %}
    {% do store_raw_result('main', message='INSERT ' ~ seed.rows, code='INSERT', rows_affected=seed.rows) %}
    {% do return(home_end('table')) %}
{% endmacro %}


{% materialization seed, adapter='mwspark' %}
    {{ return(home_seed()) }}
{% endmaterialization %}


{% materialization seed, adapter='mwduck' %}
    {{ return(home_seed()) }}
{% endmaterialization %}

{# dbt-spark pastes a seed's values into SQL unescaped, and turns integers into floats. This hands Spark the rows. #}
{% materialization seed, adapter='mwspark' %}
    {% set relation = this.incorporate(type='table') %}
    {% set location = adapter.begin_table(relation) %}
    {% do drop_existing(relation) %}
    {% set rows = adapter.write_seed(relation, model.original_file_path, location) %}
    {% do adapter.finish_table(relation, location) %}
    {% do store_result('agate_table', response='OK', agate_table=load_agate_table()) %}
    {% do store_raw_result('main', message='INSERT ' ~ rows, code='INSERT', rows_affected=rows) %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

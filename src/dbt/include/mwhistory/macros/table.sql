{% macro home_table() %}
    {% do home_begin() %}
    {% do home_write(this, compiled_code, model.language) %}
    {% do return(home_end('table')) %}
{% endmacro %}


{% macro home_write(relation, code, language='sql') %}
    {% call noop_statement('main', 'OK') %}{{ code }}{% endcall %}
    {% do home_keep_contract(code) if language == 'sql' %}
    {% do adapter.write_table(relation, code, home_traits(), home_names('partition_by'), language) %}
{% endmacro %}

{% materialization table, adapter='mwspark', supported_languages=['sql', 'python'] %}
    {{ return(home_table()) }}
{% endmaterialization %}


{% materialization table, adapter='mwduck', supported_languages=['sql', 'python'] %}
    {{ return(home_table()) }}
{% endmaterialization %}

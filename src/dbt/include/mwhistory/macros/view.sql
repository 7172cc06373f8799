{% macro home_view() %}
    {% do home_begin() %}
    {# Sources last for one invocation, and Spark stores no view over such a thing. #}
    {% if target.type == 'mwspark' and modules.re.search('\\bglobal_temp\\b', compiled_code) %}
        {% do log('note: ' ~ model.name ~ ' reads a source, so on Spark it is stored as a table.', info=true) %}
        {% do home_write(this, compiled_code) %}
        {% do return(home_end('table')) %}
    {% endif %}
    {% do home_keep_contract(compiled_code) %}
    {% call noop_statement('main', 'OK') %}{{ compiled_code }}{% endcall %}
    {% do adapter.define_view(this, compiled_code, home_traits()) %}
    {% do return(home_end('view')) %}
{% endmacro %}


{% materialization view, adapter='mwspark' %}
    {{ return(home_view()) }}
{% endmaterialization %}


{% materialization view, adapter='mwduck' %}
    {{ return(home_view()) }}
{% endmaterialization %}

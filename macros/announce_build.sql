{% macro announce_build() %}
    {% if execute %}
        {% for notice in adapter.notices() %}
            {% do log('note: ' ~ notice, info=true) %}
        {% endfor %}
        {% if not var('has_dbt_expectations') %}
            {% do log('note: The dbt-expectations tests are off until `dbt deps` has installed the package.', info=true) %}
        {% endif %}
    {% endif %}
{% endmacro %}

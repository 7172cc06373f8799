{% macro announce_build() %}
    {% if execute %}
        {% for notice in adapter.notices() %}
            {% do log('note: ' ~ notice, info=true) %}
        {% endfor %}
        {% do adapter.keep_analyses() if adapter.publishes() %}
    {% endif %}
{% endmacro %}

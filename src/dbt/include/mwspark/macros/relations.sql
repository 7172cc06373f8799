{% macro text_literal(text) -%}
    '{{ text | replace("\\", "\\\\") | replace("'", "\\'") }}'
{%- endmacro %}


{% macro drop_existing(relation) %}
    {% set existing = load_cached_relation(relation) %}
    {% if existing %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}
{% endmacro %}

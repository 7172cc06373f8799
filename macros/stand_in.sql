{# A negative id made of some columns, for a row that has none. #}
{% macro stand_in(columns) -%}
    -1 - {{ stable_hash(columns | join(', ')) }}
{%- endmacro %}

{# A negative id made of some columns, for a row that has none. #}
{% macro stand_in(columns) -%}
    -1 - cast(conv(left(md5(concat_ws('|', {{ columns | join(', ') }})), 15), 16, 10) as bigint)
{%- endmacro %}

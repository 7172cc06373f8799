{#
    Whether a row's key, a whole number, is in the slice that the embedded engine is writing. Outside a sliced model, and
    on Spark, it is always true. Null keys belong to the first slice, so `in_slice('null')` lets rows through once.
#}
{% macro in_slice(key) -%}
    {%- set start, end = "getvariable('slice_start')", "getvariable('slice_end')" -%}
    {%- set bounds = '({1} is null or {0} >= {1}) and ({2} is null or {0} < {2} or {1} is null and {0} is null)' -%}
    {{ mwhistory.dialect('true', '(' ~ bounds.format(key, start, end) ~ ')') }}
{%- endmacro %}

{#
    Whether a row's key, a whole number, is in the slice that the embedded engine is writing. Outside a sliced model, and
    on Spark, it is always true. Null keys belong to the first slice, so `in_slice('null')` lets rows through once.
#}
{% macro in_slice(key) -%}
    {%- set start, end = "getvariable('slice_start')", "getvariable('slice_end')" -%}
    {%- set bounds = '({1} is null or {0} >= {1}) and ({2} is null or {0} < {2} or {1} is null and {0} is null)' -%}
    {{ mwhistory.dialect('true', '(' ~ bounds.format(key, start, end) ~ ')') }}
{%- endmacro %}


{# Keeps a look-up table to the ids that this slice's rows name. Where the model has one slice, that would only cost time. #}
{% macro named_by_the_slice(id, ids) -%}
    {%- set is_whole = "(coalesce(getvariable('slice_start'), getvariable('slice_end')) is null)" -%}
    {{ mwhistory.dialect('true', '({0} or {1} in (from ({2}) where not {0}))'.format(is_whole, id, ids)) }}
{%- endmacro %}

{#
    What stands before a title's first colon, as the source `prefix` spells it. Null without a colon.
    DuckDB would drop the dot of İ.
#}
{% macro prefix_of(title) -%}
    if(contains({{ title }}, ':'), lower(replace(regexp_extract({{ title }}, '^([^:]*?)_?:', 1), 'İ', '{{ 'İ' | lower }}')), null)
{%- endmacro %}


{% macro without_prefix(title) -%}
    regexp_extract({{ title }}, '^[^:]*:_?(.*)', 1)
{%- endmacro %}

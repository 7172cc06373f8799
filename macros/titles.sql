{# What stands before a title's first colon, as the source `prefix` spells it. Null without a colon. #}
{% macro prefix_of(title) -%}
    if(contains({{ title }}, ':'), lower(regexp_extract({{ title }}, '^([^:]*?)_?:', 1)), null)
{%- endmacro %}


{% macro without_prefix(title) -%}
    regexp_extract({{ title }}, '^[^:]*:_?(.*)', 1)
{%- endmacro %}

{# A published dataset's rows of the var `snapshot`, or else of the latest published snapshot. #}
{% macro latest(dataset) -%}
    {%- set published = adapter.published_locations(dataset) or {} -%}
    {%- set snapshot = var('snapshot', published | list | last | default(adapter.snapshot(), true)) -%}
    (select * from {{ ref(dataset) }} where snapshot = {{ text_literal(snapshot) }})
{%- endmacro %}

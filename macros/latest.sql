{# A published dataset's rows of the latest snapshot. #}
{% macro latest(dataset) -%}
    (select * from {{ ref(dataset) }} where snapshot = (select max(snapshot) from {{ ref(dataset) }}))
{%- endmacro %}

{# A negative id made of some columns, for a row that has none. #}
{% macro stand_in(columns) -%}
    -1 - {{ stable_hash(columns | join(', ')) }}
{%- endmacro %}


{# In a dataset, a number for any page, also for one without an id. #}
{% macro page_key() -%}
    coalesce(page_id, -{{ hash_of('page_artificial_id') }})
{%- endmacro %}

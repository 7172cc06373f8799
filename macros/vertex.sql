{#
    A title or a name as a vertex of the graph. Two that collide only share a component, which changes no result:
    the walks tell titles apart by their text.
#}
{% macro vertex(entity, namespace, title) -%}
    xxhash64(wiki_db, {{ entity }}, cast({{ namespace }} as bigint), {{ title }})
{%- endmacro %}

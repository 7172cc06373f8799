{#
    A title or a name as a vertex of the graph. Two that collide only share a component, which changes no result:
    the walks tell titles apart by their text.
#}
{% macro vertex(entity, namespace, title) -%}
    {{ stable_hash(['wiki_db', entity, namespace, title] | join(', ')) }}
{%- endmacro %}

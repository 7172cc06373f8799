{#
    What some evidence tells of a text. The least of several is the best: the text itself, then today's tables, then the
    log, and last a mark that names no target. No field is null, so that both engines order them alike.
#}
{% macro told(source, is_redirect='true', namespace='null', title='null', fragment='null', interwiki='null') -%}
    {% call struct_of() %}
        {{ ['text', 'redirect-table', 'move-log', 'merge-log', 'content', 'redirect-flag', 'tag'].index(source) }} as doubt,
        '{{ source }}' as told_by,
        {{ is_redirect }} as is_redirect,
        cast(coalesce({{ namespace }}, 0) as bigint) as namespace,
        coalesce({{ title }}, '') as title,
        coalesce({{ fragment }}, '') as fragment,
        coalesce({{ interwiki }}, '') as interwiki
    {% endcall %}
{%- endmacro %}

{#
    What some evidence tells of a text. The least of several is the best: what the source states of today's pages, then
    the text as we read it, then the log, and last a mark that names no target. No field is null, so that both engines
    order them alike.
#}
{% macro redirect_evidence(kind, is_redirect='true', target=none, source=none) -%}
    {%- set kinds = ['stated', 'unmarked', 'text', 'move-log', 'merge-log', 'content', 'redirect-flag', 'tag'] -%}
    {%- set parts = target or ['null'] * 4 -%}
    {% call struct_of() %}
        {{ kinds.index(kind) }} as rank,
        {{ source or "'" ~ kind ~ "'" }} as source,
        {{ is_redirect }} as is_redirect,
        cast(coalesce({{ parts[0] }}, 0) as bigint) as namespace,
        coalesce({{ parts[1] }}, '') as title,
        coalesce({{ parts[2] }}, '') as fragment,
        coalesce({{ parts[3] }}, '') as interwiki
    {% endcall %}
{%- endmacro %}
